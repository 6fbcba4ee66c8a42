/**
 * Slab caches with a bitmap for each slab: one bit for each object, set while it is live. The slab's own
 * memory is never touched. A slab starts at a multiple of its size, so rounding an address down gives
 * its key in the cache's Map. Partial slabs are used first, and a few empty ones are kept as spares.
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

const MAX_SLAB_ORDER = 3;
const MIN_OBJECTS = 4;
const MAX_SPARES = 2;
const FULL_WORD = 0xffff_ffff;

interface Slab {
  readonly page: Page;
  readonly base: VirtAddr;
  readonly bitmap: Uint32Array;
  inUse: number;
  /** Its index in the cache's `partial`, while it is there. */
  position: number;
}

interface Cache {
  /** The distance from one object to the next. */
  readonly stride: number;
  readonly order: Order;
  readonly capacity: number;
  readonly dma: boolean;
  /** Every slab, by its first address. */
  readonly slabs: Map<VirtAddr, Slab>;
  readonly partial: Slab[];
  readonly spares: Slab[];
}

const caches: Cache[] = [];

function cacheOf(id: number): Cache {
  return caches[id] ?? BUG(`there is no cache ${id}`);
}

function slabBytes(order: Order): number {
  return PAGE_SIZE * 2 ** order;
}

/** Sets the lowest clear bit, and returns its index. There must be one. */
function takeBit(bitmap: Uint32Array): number {
  let word = 0;
  while (bitmap[word] === FULL_WORD) word++;
  const bit = ~bitmap[word] & (bitmap[word] + 1);
  bitmap[word] |= bit;
  return word * 32 + 31 - Math.clz32(bit);
}

function addPartial(cache: Cache, slab: Slab): void {
  slab.position = cache.partial.length;
  cache.partial.push(slab);
}

/** Moves the last slab into the gap, so that nothing has to shift. */
function removePartial(cache: Cache, slab: Slab): void {
  const last = cache.partial[cache.partial.length - 1];
  last.position = slab.position;
  cache.partial[slab.position] = last;
  cache.partial.pop();
}

function newSlab(cache: Cache, gfp: Gfp): Slab | null {
  const page = allocPages((gfp & ~GFP_ZONEMASK) | (cache.dma ? __GFP_DMA : 0), cache.order);
  if (page === null) return null;
  const base = pageAddress(page) ?? BUG('low memory always has an address');
  const bitmap = new Uint32Array(Math.ceil(cache.capacity / 32));
  const slab: Slab = { page, base, bitmap, inUse: 0, position: -1 };
  cache.slabs.set(base, slab);
  return slab;
}

function releaseSlab(cache: Cache, slab: Slab): void {
  cache.slabs.delete(slab.base);
  freePages(slab.page, cache.order);
}

/** Makes a cache, and returns the number by which the other functions name it. */
export function kmemCacheCreate(objectSize: number, align: number, dma: boolean): number {
  const stride = Math.ceil(objectSize / align) * align;
  let order = 0;
  while (order < MAX_SLAB_ORDER && slabBytes(order) < MIN_OBJECTS * stride) order++;
  const capacity = Math.floor(slabBytes(order) / stride);
  caches.push({ stride, order, capacity, dma, slabs: new Map(), partial: [], spares: [] });
  return caches.length - 1;
}

/** One object of the cache, or null if that needs a new slab and there is no memory for one. */
export function kmemCacheAlloc(id: number, gfp: Gfp): VirtAddr | null {
  const cache = cacheOf(id);
  if (cache.partial.length === 0) {
    const empty = cache.spares.pop() ?? newSlab(cache, gfp);
    if (empty === null) return null;
    addPartial(cache, empty);
  }
  const slab = cache.partial[cache.partial.length - 1];
  const index = takeBit(slab.bitmap);
  slab.inUse++;
  if (slab.inUse === cache.capacity) removePartial(cache, slab);
  return slab.base + BigInt(index * cache.stride);
}

/** Gives back a live object of this cache. Anything else is a BUG(). */
export function kmemCacheFree(id: number, address: VirtAddr): void {
  const cache = cacheOf(id);
  const offset = address % BigInt(slabBytes(cache.order));
  const slab = cache.slabs.get(address - offset) ?? BUG('the address is in no slab of this cache');
  const index = Number(offset) / cache.stride;
  if (!Number.isInteger(index) || index >= cache.capacity) BUG('no object starts at this address');
  const word = index >> 5;
  const bit = 1 << (index & 31);
  if ((slab.bitmap[word] & bit) === 0) BUG('the object is already free');

  if (slab.inUse === cache.capacity) addPartial(cache, slab);
  slab.bitmap[word] &= ~bit;
  slab.inUse--;
  if (slab.inUse > 0) return;
  removePartial(cache, slab);
  if (cache.spares.length < MAX_SPARES) cache.spares.push(slab);
  else releaseSlab(cache, slab);
}

/** Gives every empty slab of the cache back to the page allocator, and returns how many pages that was. */
export function kmemCacheShrink(id: number): number {
  const cache = cacheOf(id);
  const spares = cache.spares.splice(0);
  for (const slab of spares) releaseSlab(cache, slab);
  return spares.length * 2 ** cache.order;
}
