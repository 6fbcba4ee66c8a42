/** The situations that the rules of page faults tell apart, the moves that reach them, and the audit. */
import { PAGE_SIZE } from '../../kernel';
import { awkwardMachine } from '../../machine/awkward';
import { machineWith, profile } from '../../machine/profiles';
import { anyArch } from '../../machine/unusual';
import {
  anyOf,
  type Caller,
  type Generator,
  MANY,
  type Move,
  type Player,
  upTo,
  type Value,
} from '../../referee/moves';
import type { PageNumber } from '../../referee/page-tables';
import { type FaultsReferee, OUTCOMES } from './referee';

type P = Player<FaultsReferee>;
type Found = (string | false)[];

/** munmap is never asked for more than a few hundred pages. */
const MOST_UNMAPPED = 400;
const MANY_RANGES = 70;
/** Pages at which a new table starts, up to the root's. */
const EDGES = [0, 2 ** 9, 2 ** 18, 2 ** 19, 2 ** 20, 2 ** 27, 2 ** 34];

const S = {
  1: {
    unaligned: 'an mmap that does not start on a page',
    empty: 'an mmap of no bytes',
    zero: 'an mmap at address 0',
    huge: 'an mmap of more than 4 GiB',
    many: 'an mmap beside many ranges',
    below: 'an mmap that ends where a range starts',
    above: 'an mmap that starts where a range ends',
    head: 'an mmap that overlaps the start of a range',
    tail: 'an mmap that overlaps the end of a range',
    inside: 'an mmap inside a range',
    around: 'an mmap around a range',
    rounded: 'an mmap that overlaps only by its last byte',
  },
  2: {
    ...Object.fromEntries(upTo(3).map((n) => [n, `a first touch that lacks ${n} tables`])),
    zero: 'a first touch at address 0',
    last: 'a first touch of the last page of a range',
    high: 'a first touch above 4 GiB',
    many: 'a first touch with many pages mapped',
  } as Record<string, string>,
  3: {
    below: 'an access just below a range',
    above: 'an access just above a range',
    write: 'a write to a read-only page that is untouched',
    mapped: 'a write to a read-only page that is mapped',
    read: 'a first read of a read-only page',
    neighbour: 'an access beside a range with other rights',
  },
  4: {
    some: 'an munmap of touched and untouched pages',
    far: 'an munmap with a touched page more than 256 pages in',
    tables: 'an munmap that starts where there is no table and ends where there is one',
    nothing: 'an munmap of nothing reserved',
    rounded: 'an munmap whose last byte is the first of a touched page',
    beside: 'an munmap beside a touched page',
    many: 'an munmap of many touched pages',
  },
  5: {
    head: 'an munmap of the start of a range',
    tail: 'an munmap of the end of a range',
    middle: 'an munmap of the middle of a range',
    readonly: 'an munmap of the middle of a read-only range',
    several: 'an munmap across three ranges',
    again: 'an mmap where pages were unmapped',
    touch: 'an access to a page that was unmapped',
  },
  6: {
    ...Object.fromEntries(upTo(4, 1).map((n) => [n, `a fault that is refused its request number ${n}`])),
    exhausted: 'a fault when memory has run out',
    frameZero: 'a first touch that gets frame 0',
  } as Record<string, string>,
};

const pagesOf = (start: number, bytes: number): [PageNumber, PageNumber] => [
  Math.floor(start / PAGE_SIZE),
  Math.ceil((start + bytes) / PAGE_SIZE),
];

function atMmap({ reservations }: FaultsReferee, start: number, bytes: number): Found {
  if (start % PAGE_SIZE !== 0 || bytes === 0) return [bytes === 0 ? S[1].empty : S[1].unaligned];
  const [first, end] = pagesOf(start, bytes);
  const ranges = reservations.ranges();
  const overlaps = ranges.filter((range) => range.start < end && first < range.end);
  if (overlaps.length === 0)
    return [
      start === 0 && S[1].zero,
      bytes > 2 ** 32 && S[1].huge,
      ranges.length >= MANY_RANGES && S[1].many,
      ranges.some((range) => range.start === end) && S[1].below,
      ranges.some((range) => range.end === first) && S[1].above,
      reservations.wasUnmapped(first, end) && S[5].again,
    ];
  const [{ start: from, end: to }] = overlaps;
  return overlaps.length > 1
    ? []
    : [
        from > first ? (to < end ? S[1].around : S[1].head) : to < end ? S[1].tail : S[1].inside,
        from === end - 1 && bytes % PAGE_SIZE === 1 && S[1].rounded,
      ];
}

function atMunmap({ reservations, touched, computer }: FaultsReferee, start: number, bytes: number): Found {
  const [first, end] = pagesOf(start, bytes);
  const ranges = reservations.ranges().filter((range) => range.start < end && first < range.end);
  const gone = [...touched.keys()].filter((page) => page >= first && page < end);
  const [hasBefore, hasAfter] = [
    ranges.some((range) => range.start < first),
    ranges.some((range) => range.end > end),
  ];
  const isMiddle = ranges.length === 1 && hasBefore && hasAfter;
  return [
    ...[
      gone.length > 0 && gone.length < end - first && S[4].some,
      gone.some((page) => page > first + 256) && S[4].far,
      gone.length > 256 && S[4].many,
    ],
    gone.length > 0 &&
      computer.mmu.walk(BigInt(start)).steps.length < computer.layout.levels.length &&
      S[4].tables,
    ...[
      ranges.length === 0 && S[4].nothing,
      bytes % PAGE_SIZE === 1 && touched.has(end - 1) && S[4].rounded,
      (touched.has(first - 1) || touched.has(end)) && S[4].beside,
    ],
    ...[
      isMiddle ? S[5].middle : hasAfter ? S[5].head : hasBefore && S[5].tail,
      isMiddle && ranges[0].becomes === 'readonly' && S[5].readonly,
      ranges.length > 2 && S[5].several,
    ],
  ];
}

function atAccess(
  books: FaultsReferee,
  address: number,
  isWrite: boolean,
  failAt?: number,
): (outcome: Value) => Found {
  const { reservations, touched, computer } = books;
  const page = Math.floor(address / PAGE_SIZE);
  const [below, state, above] = [-1, 0, 1].map((off) => reservations.stateOf(page + off));
  const missing = computer.layout.levels.length - computer.mmu.walk(BigInt(address)).steps.length;
  const hasOtherRights =
    state !== 'unmapped' && [below, above].some((other) => other !== 'unmapped' && other !== state);
  return (outcome) => {
    const ending = OUTCOMES[outcome as number];
    if (ending === 'oom') return [failAt ? S[6][books.requests.made] : S[6].exhausted];
    if (ending === 'segv' && state === 'unmapped')
      return [
        above !== 'unmapped' && S[3].below,
        below !== 'unmapped' && S[3].above,
        reservations.wasUnmapped(page, page + 1) && S[5].touch,
      ];
    if (ending === 'segv')
      return [touched.has(page) ? S[3].mapped : S[3].write, hasOtherRights && S[3].neighbour];
    return ending === 'handled'
      ? [
          S[2][missing],
          address === 0 && S[2].zero,
          above === 'unmapped' && S[2].last,
          address >= 2 ** 32 && S[2].high,
          touched.get(page) === 0 && S[6].frameZero,
          touched.size > MANY && S[2].many,
          state === 'readonly' && !isWrite && S[3].read,
          hasOtherRights && S[3].neighbour,
        ]
      : [];
  };
}

const recognise: Generator<FaultsReferee>['recognise'] = (books, { op, failAt }, operands) => {
  const [start, bytes] = operands.map(Number);
  if (op === 'read' || op === 'write') return atAccess(books, start, op === 'write', failAt);
  const found = (op === 'mmap' ? atMmap : atMunmap)(books, start, bytes);
  return () => found;
};

/** At or near the edge of a range, or of a table. */
function anyPage({ random, books }: P): PageNumber {
  const range = anyOf(random, books.reservations.ranges());
  const edge =
    range && random.chance(0.8)
      ? random.pick([range.start, range.end])
      : random.pick(EDGES.filter((page) => page * PAGE_SIZE < books.userEnd));
  return Math.max(0, edge + random.pick([0, 0, -1, -1, 1, random.int(-6, 4)]));
}

const bytesFor = ({ random }: P, pages: number): number =>
  pages * PAGE_SIZE - random.pick([0, 0, 1, PAGE_SIZE - 1]);

/** What becomes of unmapped pages is part 5, so until then no call goes back to them. */
function reserve({ books, call, has, random }: P, first: PageNumber, bytes: number): Value {
  const isOpen = has(5) || !books.reservations.wasUnmapped(...pagesOf(first * PAGE_SIZE, bytes));
  return isOpen && call('mmap', first * PAGE_SIZE, bytes, Number(!has(3) || random.chance(0.6)));
}

/** A forbidden access is part 3, and running out of memory part 6. */
function touch({ books, callFailing, has, random, computer }: P, page: PageNumber, failAt?: number): void {
  const isOpen =
    books.reservations.stateOf(page) !== 'unmapped' ||
    (has(3) && (has(5) || !books.reservations.wasUnmapped(page, page + 1)));
  if (isOpen && (has(6) || books.pages.size + 4 < computer.layout.totalPages / 2))
    callFailing(
      failAt,
      random.pick(['read', 'write']),
      page * PAGE_SIZE + random.pick([0, 0, PAGE_SIZE - 1, random.int(1, 4094)]),
    );
}

/** Until part 5, only whole ranges are unmapped. */
function unmap(player: P, first: PageNumber, pages: number): void {
  const { books, call, has } = player;
  const isCut = books.reservations
    .ranges()
    .some(({ start, end }) => [first, first + pages].some((edge) => start < edge && edge < end));
  if (pages > MOST_UNMAPPED || (isCut && !has(5))) return;
  call('munmap', first * PAGE_SIZE, bytesFor(player, pages));
  for (const page of has(5) ? [first - 1, first, first + pages - 1, first + pages] : [])
    if (page >= 0) touch(player, page);
}

function freshRange(player: P, pages: number): PageNumber {
  const first = 2 ** 9 * player.random.int(20, 900) - player.random.int(1, 30);
  player.call('mmap', first * PAGE_SIZE, pages * PAGE_SIZE, 1);
  return first;
}

const moves: Move<FaultsReferee>[] = [
  {
    part: 1,
    weight: 5,
    aims: /an mmap/,
    play: (player) =>
      reserve(player, anyPage(player), bytesFor(player, player.random.pick([1, 1, 2, 3, 5, 12]))),
  },
  {
    part: 1,
    aims: /no bytes|on a page|more than 4 GiB/,
    play(player) {
      const { random, call } = player;
      if (random.chance(0.3))
        reserve(player, anyPage(player), bytesFor(player, random.pick([2 ** 19, 2 ** 20, 2 ** 20 + 2])));
      else
        call(
          'mmap',
          anyPage(player) * PAGE_SIZE + (random.chance(0.5) ? random.pick([1, 8, 2048]) : 0),
          random.pick([0, 0, PAGE_SIZE]),
          1,
        );
    },
  },
  {
    part: 1,
    weight: 0,
    aims: /many ranges/,
    play: (player) =>
      player.random.shuffled(upTo(MANY_RANGES + 3)).forEach((n) => reserve(player, 500 + 2 * n, 1)),
  },
  {
    part: 2,
    weight: 8,
    aims: /first touch|access|read-only/,
    play: (player) =>
      upTo(player.random.int(0, 1))
        .map(() => anyPage(player))
        .forEach((page) => [page, page].forEach((same) => touch(player, same))),
  },
  {
    part: 2,
    weight: 0,
    aims: /many (pages|touched)/,
    play(player) {
      const pages = MANY + 5;
      const first = freshRange(player, pages);
      for (const n of upTo(pages - 1)) touch(player, first + n);
      if (player.has(4)) unmap(player, first, pages);
    },
  },
  {
    part: 4,
    weight: 2,
    aims: /an munmap/,
    play(player) {
      const range = anyOf(player.random, player.books.reservations.ranges());
      if (range) unmap(player, range.start, range.end - range.start);
    },
  },
  {
    part: 4,
    weight: 3,
    aims: /an munmap/,
    play: (player) => unmap(player, anyPage(player), player.random.pick([1, 1, 2, 4, 9, 20])),
  },
  {
    part: 4,
    aims: /256 pages|no table/,
    play(player) {
      const pages = player.random.pick([40, 300, MOST_UNMAPPED]);
      const first = freshRange(player, pages);
      for (const n of [player.random.int(30, pages - 1), pages - 1]) touch(player, first + n);
      unmap(player, first, pages);
    },
  },
  {
    part: 5,
    aims: /three ranges/,
    play(player) {
      const first = anyPage(player);
      for (const n of [0, 2, 5]) reserve(player, first + n, 2 * PAGE_SIZE);
      for (const n of [0, 1, 3, 5, 6]) touch(player, first + n);
      unmap(player, first + player.random.int(0, 1), 6);
    },
  },
  {
    part: 6,
    weight: 6,
    aims: /refused/,
    play(player) {
      const page = player.random.chance(0.5)
        ? player.random.pick(EDGES) + 700 * player.random.int(0, 9)
        : anyPage(player);
      reserve(player, page, PAGE_SIZE);
      touch(player, page, player.random.int(1, 4));
      if (player.random.chance(0.5)) touch(player, page);
    },
  },
  {
    part: 6,
    weight: 0,
    aims: /run out|frame 0/,
    play(player) {
      const first = freshRange(player, 70);
      for (const n of upTo(69)) touch(player, first + n);
    },
  },
];

function audit({ books, call, has }: Caller<FaultsReferee>): void {
  if (!has(4)) return;
  const ranges = books.reservations.ranges().filter(({ start, end }) => end - start <= MOST_UNMAPPED);
  for (const { start, end } of ranges) call('munmap', start * PAGE_SIZE, (end - start) * PAGE_SIZE);
  if (!has(5)) return;
  for (const page of [...books.touched.keys()]) call('munmap', page * PAGE_SIZE, PAGE_SIZE);
  for (const { start, end } of ranges) call('mmap', start * PAGE_SIZE, (end - start) * PAGE_SIZE, 1);
  for (const { start } of ranges.slice(0, 3)) call('write', start * PAGE_SIZE);
}

export const generator: Generator<FaultsReferee> = {
  situations: Object.fromEntries(Object.entries(S).map(([part, own]) => [part, Object.values(own)])),
  recognise,
  moves,
  machines: [
    { part: 1, aims: /4 GiB|many|tables|number/, make: () => profile('x86-64') },
    { part: 1, make: (random) => (random.chance(0.5) ? profile('i386-pae') : awkwardMachine(random)) },
    {
      part: 2,
      aims: /frame 0|run out/,
      make: (random) => ({
        ...machineWith([0, 64]),
        arch: anyArch(random),
        zones: [
          { name: 'DMA', ranges: [[0, 8]] },
          { name: 'NORMAL', ranges: [[8, 12]] },
        ],
      }),
    },
  ],
  effort: { 1: 400, 2: 400, 3: 600, 4: 500, 5: 900, 6: 400 },
  audit,
};
