/**
 * kmalloc with no table of blocks. The slab layer knows which cache a small block lies in, and a large
 * block is recorded on the Page of its first frame: `order` holds its order, and `private` holds its
 * address for as long as it is live. Each cache is fetched on first use and then remembered.
 */
import {
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_HIGHMEM,
  __GFP_ZERO,
  allocPages,
  BUG,
  freePages,
  type Gfp,
  KMALLOC_MAX_SIZE,
  kmallocCache,
  type KmemCache,
  kmemCacheAlloc,
  kmemCacheFree,
  machine,
  memset,
  PAGE_SIZE,
  pageAddress,
  type VirtAddr,
  virtToCache,
  virtToPage,
  ZERO_SIZE_PTR,
} from 'kmemlab/kernel';

const caches = { normal: new Map<number, KmemCache>(), dma: new Map<number, KmemCache>() };

function cacheFor(objectSize: number, gfp: Gfp): KmemCache {
  const kind = (gfp & __GFP_DMA) !== 0 ? 'dma' : 'normal';
  let cache = caches[kind].get(objectSize);
  if (cache === undefined) {
    cache = kmallocCache(objectSize, kind);
    caches[kind].set(objectSize, cache);
  }
  return cache;
}

function allocSmall(objectSize: number, gfp: Gfp): VirtAddr | null {
  const address = kmemCacheAlloc(cacheFor(objectSize, gfp), gfp);
  if (address !== null && (gfp & __GFP_ZERO) !== 0) memset(address, 0, objectSize);
  return address;
}

function allocLarge(size: number, gfp: Gfp): VirtAddr | null {
  let order = 0;
  while (PAGE_SIZE * 2 ** order < size) order++;
  const page = allocPages(gfp, order);
  if (page === null) return null;
  const address = pageAddress(page);
  page.order = order;
  page.private = address;
  return address;
}

/** The smallest of `machine.sizeClasses` that holds this many bytes (one or more), or null if none does. */
export function sizeClass(size: number): number | null {
  return machine.sizeClasses.find((objectSize) => objectSize >= size) ?? null;
}

/** At least `size` physically contiguous bytes, or null. */
export function kmalloc(size: number, gfp: Gfp): VirtAddr | null {
  if (size === 0) return ZERO_SIZE_PTR;
  if (size > KMALLOC_MAX_SIZE) return null;
  const mask = gfp & ~(__GFP_HIGHMEM | __GFP_DMA32);
  const objectSize = sizeClass(size);
  return objectSize === null ? allocLarge(size, mask) : allocSmall(objectSize, mask);
}

/** How many bytes the live block at this address really has. */
export function ksize(address: VirtAddr | null): number {
  if (address === null || address === ZERO_SIZE_PTR) return 0;
  return virtToCache(address)?.objectSize ?? PAGE_SIZE * 2 ** virtToPage(address).order;
}

/** Gives back a block that kmalloc returned. An address where no live block starts is a BUG(). */
export function kfree(address: VirtAddr | null): void {
  if (address === null || address === ZERO_SIZE_PTR) return;
  const cache = virtToCache(address);
  if (cache !== null) {
    kmemCacheFree(cache, address);
    return;
  }
  const page = virtToPage(address);
  if (page.private !== address) BUG('kfree: no live block starts at this address');
  page.private = null;
  freePages(page, page.order);
}

/** kmalloc, with every byte of the block zero. */
export function kzalloc(size: number, gfp: Gfp): VirtAddr | null {
  return kmalloc(size, gfp | __GFP_ZERO);
}
