/** The situations that vmalloc's rules tell apart. */
import {
  type Gfp,
  GFP_KERNEL,
  KMALLOC_MAX_SIZE,
  PAGE_SIZE,
  type VirtAddr,
  ZERO_SIZE_PTR,
} from '../../kernel';
import { flagsIn } from '../../referee/masks';
import { type Generator, pairs, upTo, type Value } from '../../referee/moves';
import { pageNumberOf } from '../../referee/page-tables';
import { formatGfp } from '../../scenario/gfp-names';
import type { VmallocReferee } from './referee';
import type { Area } from './window';

export const PAGES_IN_A_TABLE = 512;
export const MANY_AREAS = 70;
export const MANY_FREES = 270;
export const SIZES = [1, 2 ** 12, 2 ** 13, 2 ** 31, 2 ** 32, 2 ** 40]
  .flatMap((size) => [size - 1, size, size + 1])
  .filter(Boolean);
const LEVELS = [...pairs(['i386-pae'], upTo(2)), ...pairs(['x86-64'], upTo(3))];

export const sized = (size: number): string => `the area for ${size} bytes`;
const indexed = ([arch, level]: [string, number]): string => `an index at level ${level} of ${arch}`;
const mapped = ([arch, level]: [string, number]): string =>
  `a mapping whose walk stops at level ${level} of ${arch}`;
const missed = ([arch, level]: [string, number]): string =>
  `a lookup whose walk stops at level ${level} of ${arch}`;
const lacking = (flag: Gfp): string => `kmalloc fails for a mask that lacks only ${formatGfp(flag)}`;

const S = {
  2: {
    first: 'a mapping in the first entry of a table',
    last: 'a mapping in the last entry of a table',
    high: 'a mapping to a frame above 4 GiB',
    zero: 'a mapping to frame 0',
    twice: 'a mapping over a live one',
  },
  3: {
    inside: 'a lookup inside a page',
    high: 'a lookup of a frame above 4 GiB',
    zero: 'a lookup of frame 0',
    moved: 'a lookup of a page that has been moved',
  },
  4: {
    partial: 'a size that is no whole number of pages',
    crosses: 'an area that crosses into another table',
    long: 'an area longer than a table',
    many: 'an area beside many others',
    exact: 'an area that fills the rest of the window',
    tooLong: 'an area one page too long for the window',
    zero: 'a size of 0',
    tooMuch: 'a size just above all of memory',
    huge: 'a size above 4 GiB',
  },
  5: {
    lowest: 'a free of the lowest of several areas',
    middle: 'a free of an area between others',
    highest: 'a free of the highest of several areas',
    crosses: 'a free of an area that crosses into another table',
    long: 'a free of an area longer than a table',
    longRun: 'a free late in a long run',
    gap: 'an area that fits only a gap between others, and that exactly',
    lookup: 'a lookup in an area that has been freed',
    none: 'a free of null',
    twice: 'a bad free of an area that is free',
    inside: 'a bad free inside the first page of an area',
    later: 'a bad free of a later page of an area',
    guard: 'a bad free of a guard page',
    outside: 'a bad free outside the window',
  },
  6: {
    first: 'a rollback at the first request',
    later: 'a rollback with pages already mapped',
    table: 'a rollback for want of a table',
    below: 'a rollback while a later area is live',
    above: 'a rollback while an earlier area is live',
    long: 'a rollback of more than 32 pages',
    exhausted: 'a rollback because memory has run out',
    map: 'mapPage is refused its first table',
    mapLater: 'mapPage is refused a later table',
  },
  7: {
    small: 'kmalloc serves a page or less',
    large: 'kmalloc serves more than a page',
    page: 'kmalloc fails for exactly one page',
    justOver: 'a fallback for one byte more than a page',
    flags: 'a fallback for a mask with more than GFP_KERNEL',
    fails: 'a fallback that fails too',
    max: 'a fallback for more than kmalloc ever serves',
    zero: 'kvmalloc of 0 bytes',
    freeArea: 'kvfree of an area',
    freeBlock: 'kvfree of a block of kmalloc',
    freeNull: 'kvfree of null',
    freeZero: 'kvfree of ZERO_SIZE_PTR',
  },
};

export const situations = {
  1: [...SIZES.map(sized), ...LEVELS.map(indexed)],
  2: [...LEVELS.map(mapped), ...Object.values(S[2])],
  3: [...LEVELS.map(missed), ...Object.values(S[3])],
  4: Object.values(S[4]),
  5: Object.values(S[5]),
  6: Object.values(S[6]),
  7: [...Object.values(S[7]), ...flagsIn(GFP_KERNEL).map(lacking)],
};

type Found = (string | false)[];

const crossesTables = (address: VirtAddr, pages: number): boolean =>
  (pageNumberOf(address) % PAGES_IN_A_TABLE) + pages > PAGES_IN_A_TABLE;

function atArea(books: VmallocReferee, size: number, failAt?: number): (address: Value) => Found {
  const { window, requests, computer } = books;
  const [pages, total] = [Math.ceil(size / PAGE_SIZE), computer.layout.totalPages];
  const gaps = window.gaps();
  const fits = gaps.filter((gap) => gap.pages >= pages);
  const isExact = fits.length === 1 && fits[0].pages === pages;
  const isLast = fits.length > 0 && fits[0].start + fits[0].pages + 1 === window.length;
  const starts = [...window.areas.values()].map(({ start }) => start);
  return (address) => {
    if (typeof address === 'bigint')
      return [
        size % PAGE_SIZE !== 0 && S[4].partial,
        crossesTables(address, pages) && S[4].crosses,
        pages > PAGES_IN_A_TABLE && S[4].long,
        starts.length >= MANY_AREAS && S[4].many,
        isExact && (isLast ? S[4].exact : S[5].gap),
      ];
    if (!requests.refused)
      return [
        size === 0 && S[4].zero,
        pages === total + 1 && S[4].tooMuch,
        size > 2 ** 32 && S[4].huge,
        fits.length === 0 && gaps.some((gap) => gap.pages === pages - 1) && S[4].tooLong,
      ];
    return [
      requests.made === 1 ? S[6].first : requests.made > 4 && S[6].later,
      requests.made > 40 && S[6].long,
      books.isTableAsked && S[6].table,
      failAt === undefined && S[6].exhausted,
      fits.length > 0 && starts.some((start) => start > fits[0].start) && S[6].below,
      fits.length > 0 && starts.some((start) => start < fits[0].start) && S[6].above,
    ];
  };
}

function atKvmalloc(books: VmallocReferee, size: number, gfp: Gfp): (address: Value) => Found {
  return (address) => {
    if (size === 0) return [S[7].zero];
    if (books.bytes.asked[0].result !== null) return [size > PAGE_SIZE ? S[7].large : S[7].small];
    if (size <= PAGE_SIZE) return [size === PAGE_SIZE && (gfp & GFP_KERNEL) === GFP_KERNEL && S[7].page];
    if ((gfp & GFP_KERNEL) !== GFP_KERNEL) return [lacking(GFP_KERNEL & ~gfp)];
    return address === null
      ? [S[7].fails]
      : [
          size === PAGE_SIZE + 1 && S[7].justOver,
          gfp !== GFP_KERNEL && S[7].flags,
          size > KMALLOC_MAX_SIZE && S[7].max,
        ];
  };
}

function atFree({ window, freed, frees }: VmallocReferee, op: string, address: VirtAddr): Found {
  const area = window.areas.get(address);
  if (op === 'kvfree')
    return [
      area
        ? S[7].freeArea
        : address === 0n
          ? S[7].freeNull
          : address === ZERO_SIZE_PTR
            ? S[7].freeZero
            : S[7].freeBlock,
    ];
  const all = [...window.areas.values()];
  if (area) {
    const [hasLower, hasHigher] = [
      all.some(({ start }) => start < area.start),
      all.some(({ start }) => start > area.start),
    ];
    return [
      hasLower ? (hasHigher ? S[5].middle : S[5].highest) : hasHigher && S[5].lowest,
      crossesTables(address, area.pages) && S[5].crosses,
      area.pages > PAGES_IN_A_TABLE && S[5].long,
      frees > MANY_FREES && S[5].longRun,
    ];
  }
  if (!window.contains(address)) return [address === 0n ? S[5].none : S[5].outside];
  const page = window.pageOf(address);
  const holder = all.find(({ start, pages }: Area) => start <= page && page <= start + pages);
  if (!holder) return [freed.has(address) && S[5].twice];
  return [
    page === holder.start ? S[5].inside : page === holder.start + holder.pages ? S[5].guard : S[5].later,
  ];
}

export const recognise: Generator<VmallocReferee>['recognise'] = (books, { op, failAt }, [first, second]) => {
  const { layout, spec, mmu } = books.computer;
  const place = typeof first === 'bigint' ? first : layout.vmallocStart + BigInt(first);
  const [page, depth] = [
    pageNumberOf(place),
    /mapPage|ToPage/.test(op) ? mmu.walk(place).steps.length - 1 : 0,
  ];
  switch (op) {
    case 'areaSize':
      return () => [sized(Number(first))];
    case 'tableIndex':
      return () => [indexed([spec.arch, Number(second)])];
    case 'mapPage':
      return (isMapped) => {
        if (!isMapped)
          return [isMapped === undefined ? S[2].twice : books.requests.made === 1 ? S[6].map : S[6].mapLater];
        const [pfn = 1, index] = [books.mappings.expected.get(page), page % PAGES_IN_A_TABLE];
        return [
          mapped([spec.arch, depth]),
          index === 0 && S[2].first,
          index === PAGES_IN_A_TABLE - 1 && S[2].last,
          pfn >= 2 ** 20 && S[2].high,
          pfn === 0 && S[2].zero,
        ];
      };
    case 'vmallocToPage':
      return (pfn) =>
        pfn === null
          ? [missed([spec.arch, depth]), books.freed.has(place) && S[5].lookup]
          : [
              place % 4096n !== 0n && S[3].inside,
              Number(pfn) >= 2 ** 20 && S[3].high,
              pfn === 0 && S[3].zero,
              books.mappings.isMoved(page) && S[3].moved,
            ];
    case 'vmalloc':
      return atArea(books, Number(first), failAt);
    case 'kvmalloc':
      return atKvmalloc(books, Number(first), Number(second));
    default: {
      const found = op.endsWith('free') ? atFree(books, op, BigInt(first)) : [];
      return () => found;
    }
  }
};
