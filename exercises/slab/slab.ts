/** Slab caches. README.md explains each part; `npm run watch` shows where you are. */
import {
  __GFP_DMA,
  allocPages,
  BUG,
  freePages,
  type Gfp,
  GFP_ZONEMASK,
  PAGE_SIZE,
  pageAddress,
  todo,
  type VirtAddr,
} from 'kmemlab/kernel';

/** The smallest multiple of `align` that is at least `size`. */
function roundUp(size: number, align: number): number {
  return Math.ceil(size / align) * align;
}

/** Makes a cache, and returns a whole number of your choice by which the other functions name it. */
export function kmemCacheCreate(objectSize: number, align: number, dma: boolean): number {
  return todo('Part 1: choose the slab order, and remember the cache');
}

/** One object of the cache, or null if that needs a new slab and there is no memory for one. */
export function kmemCacheAlloc(cache: number, gfp: Gfp): VirtAddr | null {
  return todo('Part 1: carve a slab');
}

/** Gives back a live object of this cache. Anything else is a BUG() (part 5). */
export function kmemCacheFree(cache: number, address: VirtAddr): void {
  todo('Part 3: which slab is it in?');
}

/** Gives every empty slab of the cache back to the page allocator, and returns how many pages that was. */
export function kmemCacheShrink(cache: number): number {
  return todo('Part 4: pages, not slabs');
}
