/**
 * Slab caches: each cuts blocks of pages into equal objects.
 *
 * All bookkeeping lies outside the slabs, so no object is ever written to. A slab is full, partial or
 * empty; only those with room are listed, and a partial one is preferred so that empty ones can go.
 */
import {
  __GFP_DMA,
  allocPages,
  BUG,
  freePages,
  type Gfp,
  GFP_ZONEMASK,
  type Order,
  type Page,
  PAGE_SIZE,
  pageAddress,
  type VirtAddr,
} from 'kmemlab/kernel';

const MAX_ORDER = 3;
/** A slab grows until it holds this many, which bounds the waste at its end. */
const WANTED_OBJECTS = 4;
/** One spare slab saves a trip to the page allocator when use hovers at a slab's edge. */
const EMPTY_SLABS_KEPT = 1;

interface Slab {
  page: Page;
  /** The addresses of its free objects. */
  free: VirtAddr[];
}

interface Cache {
  /** From one object to the next. */
  stride: number;
  order: Order;
  capacity: number;
  dma: boolean;
  partial: Set<Slab>;
  empty: Slab[];
  /** The slab of each live object. */
  live: Map<VirtAddr, Slab>;
}

const caches: Cache[] = [];

export function kmemCacheCreate(objectSize: number, align: number, dma: boolean): number {
  const stride = Math.ceil(objectSize / align) * align;
  let order = 0;
  while (order < MAX_ORDER && PAGE_SIZE << order < WANTED_OBJECTS * stride) order++;
  const capacity = Math.floor((PAGE_SIZE << order) / stride);
  caches.push({ stride, order, capacity, dma, partial: new Set(), empty: [], live: new Map() });
  return caches.length - 1;
}

function newSlab(cache: Cache, gfp: Gfp): Slab | null {
  const page = allocPages((gfp & ~GFP_ZONEMASK) | (cache.dma ? __GFP_DMA : 0), cache.order);
  if (page === null) return null;
  const base = pageAddress(page) ?? BUG('a page of low memory has no address');
  const free = Array.from({ length: cache.capacity }, (_, i) => base + BigInt(i * cache.stride));
  return { page, free };
}

export function kmemCacheAlloc(id: number, gfp: Gfp): VirtAddr | null {
  const cache = caches[id];
  const [partial] = cache.partial;
  const slab = partial ?? cache.empty.pop() ?? newSlab(cache, gfp);
  if (slab === null) return null;
  const address = slab.free.pop() ?? BUG('a listed slab has no room');
  if (slab.free.length === 0) cache.partial.delete(slab);
  else cache.partial.add(slab);
  cache.live.set(address, slab);
  return address;
}

export function kmemCacheFree(id: number, address: VirtAddr): void {
  const cache = caches[id];
  const slab = cache.live.get(address) ?? BUG('this is not a live object of the cache');
  cache.live.delete(address);
  slab.free.push(address);
  if (slab.free.length < cache.capacity) {
    cache.partial.add(slab);
    return;
  }
  cache.partial.delete(slab);
  if (cache.empty.length < EMPTY_SLABS_KEPT) cache.empty.push(slab);
  else freePages(slab.page, cache.order);
}

export function kmemCacheShrink(id: number): number {
  const cache = caches[id];
  const slabs = cache.empty.splice(0);
  for (const slab of slabs) freePages(slab.page, cache.order);
  return slabs.length * 2 ** cache.order;
}
