/**
 * Slab caches in the style of SLUB. The first eight bytes of a free object hold the address of the next
 * free object of its slab, and the Page of each frame points to the slab's record. A cache links its
 * slabs that have room. A double free is caught by walking that one slab's chain, and a slab goes back
 * as soon as it is empty.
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
  readU64,
  type VirtAddr,
  virtToPage,
  writeU64,
} from 'kmemlab/kernel';

/** Ends a chain. No object has this address. */
const END: VirtAddr = 0n;

interface Cache {
  /** The distance from one object to the next. */
  readonly stride: bigint;
  readonly order: Order;
  /** The bytes of a slab that whole objects cover. */
  readonly span: bigint;
  readonly zoneFlag: Gfp;
  /** The head of a doubly linked list of the slabs that have room. */
  partial: Slab | null;
}

interface Slab {
  readonly cache: Cache;
  readonly page: Page;
  readonly base: VirtAddr;
  firstFree: VirtAddr;
  inUse: number;
  prev: Slab | null;
  next: Slab | null;
}

const caches: Cache[] = [];

function cacheOf(id: number): Cache {
  return caches[id] ?? BUG(`there is no cache ${id}`);
}

function link(slab: Slab): void {
  slab.prev = null;
  slab.next = slab.cache.partial;
  if (slab.next !== null) slab.next.prev = slab;
  slab.cache.partial = slab;
}

function unlink(slab: Slab): void {
  if (slab.prev !== null) slab.prev.next = slab.next;
  else slab.cache.partial = slab.next;
  if (slab.next !== null) slab.next.prev = slab.prev;
}

function markFrames(slab: Slab, owner: Slab | null): void {
  for (let i = 0; i < 2 ** slab.cache.order; i++) {
    virtToPage(slab.base + BigInt(i * PAGE_SIZE)).private = owner;
  }
}

function newSlab(cache: Cache, gfp: Gfp): Slab | null {
  const page = allocPages((gfp & ~GFP_ZONEMASK) | cache.zoneFlag, cache.order);
  if (page === null) return null;
  const base = pageAddress(page) ?? BUG('low memory always has an address');
  const last = base + cache.span - cache.stride;
  for (let object = base; object < last; object += cache.stride) writeU64(object, object + cache.stride);
  writeU64(last, END);

  const slab: Slab = { cache, page, base, firstFree: base, inUse: 0, prev: null, next: null };
  markFrames(slab, slab);
  link(slab);
  return slab;
}

function isFree(slab: Slab, address: VirtAddr): boolean {
  for (let object = slab.firstFree; object !== END; object = readU64(object)) {
    if (object === address) return true;
  }
  return false;
}

/** Makes a cache, and returns the number by which the other functions name it. */
export function kmemCacheCreate(objectSize: number, align: number, dma: boolean): number {
  const stride = Math.ceil(objectSize / align) * align;
  const order = stride <= PAGE_SIZE ? 0 : 1;
  const span = Math.floor((PAGE_SIZE * 2 ** order) / stride) * stride;
  const zoneFlag = dma ? __GFP_DMA : 0;
  caches.push({ stride: BigInt(stride), order, span: BigInt(span), zoneFlag, partial: null });
  return caches.length - 1;
}

/** One object of the cache, or null if that needs a new slab and there is no memory for one. */
export function kmemCacheAlloc(id: number, gfp: Gfp): VirtAddr | null {
  const cache = cacheOf(id);
  const slab = cache.partial ?? newSlab(cache, gfp);
  if (slab === null) return null;
  const object = slab.firstFree;
  slab.firstFree = readU64(object);
  slab.inUse++;
  if (slab.firstFree === END) unlink(slab);
  return object;
}

/** Gives back a live object of this cache. Anything else is a BUG(). */
export function kmemCacheFree(id: number, address: VirtAddr): void {
  const cache = cacheOf(id);
  const slab = virtToPage(address).private as Slab | null;
  if (slab === null || slab.cache !== cache) BUG('the address is in no slab of this cache');
  const offset = address - slab.base;
  if (offset >= cache.span || offset % cache.stride !== 0n) BUG('no object starts at this address');
  if (isFree(slab, address)) BUG('the object is already free');

  if (slab.firstFree === END) link(slab);
  writeU64(address, slab.firstFree);
  slab.firstFree = address;
  slab.inUse--;
  if (slab.inUse === 0) {
    unlink(slab);
    markFrames(slab, null);
    freePages(slab.page, cache.order);
  }
}

/** No empty slab is ever kept, so there are never any pages to give back. */
export function kmemCacheShrink(_id: number): number {
  return 0;
}
