/** The situations that the rules of page faults tell apart. */
import { PAGE_SIZE } from '../../kernel';
import { type Generator, MANY, upTo, type Value } from '../../referee/moves';
import type { PageNumber } from '../../referee/page-tables';
import { type FaultsReferee, OUTCOMES } from './referee';

type Found = (string | false)[];

export const MANY_RANGES = 70;

export const S = {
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

export const pagesOf = (start: number, bytes: number): [PageNumber, PageNumber] => [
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

export const recognise: Generator<FaultsReferee>['recognise'] = (books, { op, failAt }, operands) => {
  const [start, bytes] = operands.map(Number);
  if (op === 'read' || op === 'write') return atAccess(books, start, op === 'write', failAt);
  const found = (op === 'mmap' ? atMmap : atMunmap)(books, start, bytes);
  return () => found;
};
