/** The layers below an exercise. Each handout says which of them its exercise may call. */
import { callHost } from './host';
import { kmapAddress, physToVirt } from './memory';
import { isHighmem, type Page, pageToPfn, pfnToPage } from './page';
import type { Gfp, Order, Pfn, VirtAddr, ZoneType } from './types';

// The buddy allocator and reclaim

/** Takes 2^order frames from one zone, whatever its watermarks. Null if it has no such block. */
export function allocBlock(zone: ZoneType, order: Order): Pfn | null {
  return callHost<number | null>('allocBlock', zone, order);
}

/** It is a BUG() unless exactly this block is allocated. */
export function freeBlock(pfn: Pfn, order: Order): void {
  callHost('freeBlock', pfn, order);
}

export function zoneFreePages(zone: ZoneType): number {
  return callHost<number>('zoneFreePages', zone);
}

/** Asks for background reclaim. It frees nothing before your call returns. */
export function wakeKswapd(): void {
  callHost('wakeKswapd');
}

/** Clean pages are just dropped; `swap` needs disk I/O; `files` needs disk I/O and a filesystem. */
export type Reclaimable = 'clean' | 'swap' | 'files';

/** Sleeps, frees one batch of pages of that kind, and says how many. Zero means that none is left. */
export function reclaimPages(kind: Reclaimable): number {
  return callHost<number>('reclaimPages', kind);
}

/** Kills a process, which frees its pages. */
export function outOfMemory(): void {
  callHost('outOfMemory');
}

// The page allocator

/** 2^order contiguous frames, full of junk unless the mask has __GFP_ZERO. Null on failure. */
export function allocPages(gfp: Gfp, order: Order): Page | null {
  const pfn = callHost<number | null>('allocPages', gfp, order);
  return pfn === null ? null : pfnToPage(pfn);
}

export function allocPage(gfp: Gfp): Page | null {
  return allocPages(gfp, 0);
}

/** It is a BUG() unless exactly this block is allocated. */
export function freePages(page: Page, order: Order): void {
  callHost('freePages', pageToPfn(page), order);
}

/** Null for a highmem page that is not kmapped. */
export function pageAddress(page: Page): VirtAddr | null {
  return isHighmem(page) ? kmapAddress(page) : physToVirt(BigInt(pageToPfn(page)) << 12n);
}

// Slab caches

/** A cache of equal objects. There is one KmemCache value for each cache, so `===` compares them. */
export interface KmemCache {
  readonly objectSize: number;
  /** Whether its objects lie in ZONE_DMA. */
  readonly dma: boolean;
}

// A cache crosses to the host as one number: twice the object size, plus one for DMA.
const caches = new Map<number, KmemCache>();
const numberOf = (cache: KmemCache): number => 2 * cache.objectSize + (cache.dma ? 1 : 0);

function cacheNumbered(number: number): KmemCache {
  let cache = caches.get(number);
  if (!cache) caches.set(number, (cache = Object.freeze({ objectSize: number >> 1, dma: number % 2 === 1 })));
  return cache;
}

/** The cache for one of `machine.sizeClasses`. Any other size is a BUG(). */
export function kmallocCache(objectSize: number, kind: 'normal' | 'dma'): KmemCache {
  return cacheNumbered(callHost<number>('kmallocCache', objectSize, kind));
}

/** One object, full of junk: the cache ignores __GFP_ZERO and __GFP_DMA. Null on failure. */
export function kmemCacheAlloc(cache: KmemCache, gfp: Gfp): VirtAddr | null {
  return callHost<bigint | null>('kmemCacheAlloc', numberOf(cache), gfp);
}

/** It is a BUG() unless the address is the start of a live object of this cache. */
export function kmemCacheFree(cache: KmemCache, address: VirtAddr): void {
  callHost('kmemCacheFree', numberOf(cache), address);
}

/** The cache whose slab holds this address, or null if it lies in no slab. */
export function virtToCache(address: VirtAddr): KmemCache | null {
  const number = callHost<number | null>('virtToCache', address);
  return number === null ? null : cacheNumbered(number);
}

// kmalloc

/** Physically contiguous bytes in the linear map. ZERO_SIZE_PTR for size 0; null on failure. */
export function kmalloc(size: number, gfp: Gfp): VirtAddr | null {
  return callHost<bigint | null>('kmalloc', size, gfp);
}

/** Ignores null and ZERO_SIZE_PTR. Any other address that is not a live block's start is a BUG(). */
export function kfree(address: VirtAddr | null): void {
  callHost('kfree', address);
}

// vmalloc

/** Bytes whose addresses are contiguous and whose frames are not. It can always sleep. Null on failure. */
export function vmalloc(size: number): VirtAddr | null {
  return callHost<bigint | null>('vmalloc', size);
}

/** Ignores null. Any other address that is not a live area's start is a BUG(). */
export function vfree(address: VirtAddr | null): void {
  callHost('vfree', address);
}
