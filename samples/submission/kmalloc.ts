/** A sample submission, made from the reference solution. */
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
  kmemCacheAlloc,
  kmemCacheFree,
  machine,
  memset,
  type Order,
  PAGE_SIZE,
  pageAddress,
  type VirtAddr,
  virtToCache,
  virtToPage,
  ZERO_SIZE_PTR,
} from 'kmemlab/kernel';

/** kfree gets no size, so the order of each live block of pages is kept here, by its address. */
const largeBlocks = new Map<VirtAddr, Order>();

export function sizeClass(size: number): number | null {
  for (const objectSize of machine.sizeClasses) if (size <= objectSize) return objectSize;
  return null;
}

function allocSmall(objectSize: number, gfp: Gfp): VirtAddr | null {
  const cache = kmallocCache(objectSize, gfp & __GFP_DMA ? 'dma' : 'normal');
  const address = kmemCacheAlloc(cache, gfp);
  // A cache ignores __GFP_ZERO. The caller may use the whole object, so the slack is cleared too.
  if (address !== null && gfp & __GFP_ZERO) memset(address, 0, objectSize);
  return address;
}

function allocLarge(size: number, gfp: Gfp): VirtAddr | null {
  let order = 0;
  while (PAGE_SIZE * 2 ** order < size) order++;
  const page = allocPages(gfp, order);
  if (page === null) return null;
  const address = pageAddress(page) ?? BUG('a page of low memory has no address');
  largeBlocks.set(address, order);
  return address;
}

export function kmalloc(size: number, gfp: Gfp): VirtAddr | null {
  if (size === 0) return ZERO_SIZE_PTR;
  if (size > KMALLOC_MAX_SIZE) return null;
  const usable = gfp & ~(__GFP_HIGHMEM | __GFP_DMA32);
  const objectSize = sizeClass(size);
  return objectSize === null ? allocLarge(size, usable) : allocSmall(objectSize, usable);
}

export function kzalloc(size: number, gfp: Gfp): VirtAddr | null {
  return kmalloc(size, gfp | __GFP_ZERO);
}

function orderAt(address: VirtAddr): Order {
  return largeBlocks.get(address) ?? BUG('no block of kmalloc starts at this address');
}

export function ksize(address: VirtAddr | null): number {
  if (address === null || address === ZERO_SIZE_PTR) return 0;
  const cache = virtToCache(address);
  return cache === null ? PAGE_SIZE * 2 ** orderAt(address) : cache.objectSize;
}

export function kfree(address: VirtAddr | null): void {
  if (address === null || address === ZERO_SIZE_PTR) return;
  const cache = virtToCache(address);
  // The cache itself refuses an address that is not one of its live objects.
  if (cache !== null) return kmemCacheFree(cache, address);
  const order = orderAt(address);
  largeBlocks.delete(address);
  freePages(virtToPage(address), order);
}
