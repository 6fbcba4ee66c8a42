/** kmalloc. README.md explains each part; `npm run watch` shows where you are. */
import {
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_HIGHMEM,
  __GFP_ZERO,
  allocPages,
  BUG,
  freePages,
  type Gfp,
  KMALLOC_MAX_CACHE_SIZE,
  KMALLOC_MAX_SIZE,
  kmallocCache,
  kmemCacheAlloc,
  kmemCacheFree,
  machine,
  memset,
  PAGE_SIZE,
  pageAddress,
  todo,
  type VirtAddr,
  virtToCache,
  virtToPage,
  ZERO_SIZE_PTR,
} from 'kmemlab/kernel';

/** The smallest of `machine.sizeClasses` that holds this many bytes (one or more), or null if none does. */
export function sizeClass(size: number): number | null {
  return todo('Part 1: the classes are in ascending order');
}

/**
 * At least `size` physically contiguous bytes, or null.
 *
 *   0                 ZERO_SIZE_PTR        part 5
 *   up to 8 KiB       a slab cache         part 2
 *   up to 4 MiB       a block of pages     part 3
 *   more              null                 part 3
 */
export function kmalloc(size: number, gfp: Gfp): VirtAddr | null {
  return todo('Part 2: find the cache, and take an object');
}

/** How many bytes the live block at this address really has. */
export function ksize(address: VirtAddr | null): number {
  return todo('Part 4: is the address in a slab?');
}

/** Gives back a block that kmalloc returned. An address where no live block starts is a BUG(). */
export function kfree(address: VirtAddr | null): void {
  todo('Part 4: back to where it came from');
}

/** kmalloc, with every byte of the block zero. */
export function kzalloc(size: number, gfp: Gfp): VirtAddr | null {
  return todo('Part 7: kzalloc is one line');
}
