/** The moves that reach the situations of the rules of page faults, and the audit. */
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
import { type FaultsReferee } from './referee';
import { MANY_RANGES, S, pagesOf, recognise } from './situations';

type P = Player<FaultsReferee>;

/** Pages at which a new table starts, up to the root's. */
const EDGES = [0, 2 ** 9, 2 ** 18, 2 ** 19, 2 ** 20, 2 ** 27, 2 ** 34];

/** munmap is never asked for more than a few hundred pages. */
const MOST_UNMAPPED = 400;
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
    aims: /the middle of/,
    play(player) {
      const first = anyPage(player);
      reserve(player, first, 3 * PAGE_SIZE);
      unmap(player, first + 1, 1);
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
