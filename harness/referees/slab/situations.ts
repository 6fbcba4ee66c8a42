/** The situations that the slab caches' rules tell apart. */
import { type Gfp, PAGE_SIZE, type VirtAddr } from '../../kernel';
import { flagsIn } from '../../referee/masks';
import { type Generator, LONG_RUN, pairs, upTo, type Value } from '../../referee/moves';
import { formatGfp } from '../../scenario/gfp-names';
import type { SlabReferee } from './referee';
import { type Cache, liveObjectIn, strideOf } from './slabs';

const ALIGNMENTS = upTo(12, 3).map((power) => 2 ** power);
export const FITS = ['a multiple of', 'smaller than', 'larger than and no multiple of'];
export const SHAPES = pairs(FITS, ALIGNMENTS).filter(([fit, align]) => fit !== FITS[1] || align > 8);
export const KINDS = [
  'tiny objects',
  'padded objects',
  'objects that leave a tail',
  'objects that leave no tail',
  'objects larger than a page',
  'the largest objects',
];
export const MANY_CACHES = 260;

export const shaped = ([fit, align]: [string, number]): string =>
  `an object whose size is ${fit} its alignment of ${align}`;
export const grown = (kind: string): string => `a new slab beside full ones, for ${kind}`;
export const flagged = ([flag, dma]: [Gfp, boolean]): string =>
  `${formatGfp(flag)} for a new slab of ${dma ? 'a DMA' : 'an ordinary'} cache`;
export const S = {
  1: { many: 'an object of one of many caches', twins: 'an object of a cache that has a twin' },
  2: { refused: 'a first slab is refused', refusedLater: 'a later slab is refused' },
  3: {
    full: 'a free from a full slab',
    first: 'a free of the first object of a slab',
    crowded: 'a free from a slab of hundreds of objects',
    partials: 'an allocation with several partial slabs',
    longRun: 'a free late in a long run',
  },
  4: {
    emptied: 'a free that empties a slab, with more than 4 emptied before',
    small: 'a free of the last of the small objects in a slab, with more than 4 emptied before',
    none: 'a shrink of a cache with no slab',
    live: 'a shrink of a cache with live objects',
    all: 'a shrink of a cache whose objects are all free',
    again: 'an allocation by a cache that has given all its slabs back',
  },
  5: {
    double: 'a bad free of a free object',
    gone: 'a bad free of an object whose slab has gone',
    inside: 'a bad free inside an object',
    unused: 'a bad free of a place that was never handed out',
    other: 'a bad free of an object of another cache',
    nowhere: 'a bad free of what is not memory',
  },
};

function kindsOf(cache: Cache): string[] {
  const [{ objectSize: size }, stride] = [cache, strideOf(cache)];
  const holds = [
    stride <= 16,
    stride >= size + 8,
    PAGE_SIZE % stride !== 0,
    PAGE_SIZE % stride === 0,
    size > PAGE_SIZE,
    size === 8192,
  ];
  return KINDS.filter((_, i) => holds[i]);
}

function atAllocation(books: SlabReferee, cache: Cache, gfp: Gfp): (address: Value) => (string | false)[] {
  const { objectSize: size, align, dma, capacity } = cache;
  const slabs = [...cache.slabs];
  const isTwin = (other: Cache): boolean =>
    other !== cache && other.objectSize === size && other.align === align;
  const before = [
    shaped([FITS[size % align === 0 ? 0 : size < align ? 1 : 2], align]),
    books.caches.size >= MANY_CACHES && S[1].many,
    [...books.caches.values()].some(isTwin) && S[1].twins,
    slabs.filter(({ live, order }) => live.size > 0 && live.size < capacity[order]).length > 1 &&
      S[3].partials,
    slabs.length === 0 && capacity.length > 0 && S[4].again,
  ];
  return (address) => {
    if (address === null) return [slabs.length === 0 ? S[2].refused : S[2].refusedLater];
    if (cache.slabs.size <= slabs.length) return before;
    return [
      ...before,
      ...(slabs.length > 0 ? kindsOf(cache).map(grown) : []),
      ...flagsIn(gfp).map((flag) => flagged([flag, dma])),
    ];
  };
}

function atFree(books: SlabReferee, cache: Cache, address: VirtAddr): (string | false)[] {
  const physical = books.computer.linearToPhysical(address);
  const slab = physical === undefined ? undefined : books.slabHolding(physical);
  if (physical === undefined || !slab) return [books.handedOut.has(address) ? S[5].gone : S[5].nowhere];
  const offset = physical - slab.pfn * PAGE_SIZE;
  if (!slab.live.has(offset))
    return [
      liveObjectIn(slab, offset, 1) !== undefined
        ? S[5].inside
        : books.handedOut.has(address)
          ? S[5].double
          : S[5].unused,
    ];
  if (slab.cache !== cache) return [S[5].other];
  return [
    cache.slabs.size > 1 && slab.live.size === cache.capacity[slab.order] && S[3].full,
    offset === 0 && S[3].first,
    slab.live.size > 256 && S[3].crowded,
    strideOf(cache) <= 128 && slab.live.size === 1 && cache.emptied > 4 && S[4].small,
    books.frees > LONG_RUN && S[3].longRun,
    slab.live.size === 1 && cache.emptied > 4 && S[4].emptied,
  ];
}

export const recognise: Generator<SlabReferee>['recognise'] = (books, { op }, [first, second]) => {
  const cache = op === 'kmemCacheCreate' ? undefined : books.caches.get(Number(first));
  if (!cache) return () => [];
  if (op === 'kmemCacheAlloc') return atAllocation(books, cache, Number(second));
  const isInUse = [...cache.slabs].some(({ live }) => live.size > 0);
  const found =
    op === 'kmemCacheFree'
      ? atFree(books, cache, BigInt(second))
      : [isInUse ? S[4].live : cache.capacity.length > 0 && S[4].all, cache.slabs.size === 0 && S[4].none];
  return () => found;
};
