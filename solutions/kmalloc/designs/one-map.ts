/**
 * kmalloc with one Map from the address of every live block to what that block is, so ksize and kfree
 * are a single lookup, and an address that is not in the Map is a bad free. A table built at start-up
 * gives the class of every small size.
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
  KMALLOC_MAX_CACHE_SIZE,
  KMALLOC_MAX_SIZE,
  kmallocCache,
  type KmemCache,
  kmemCacheAlloc,
  kmemCacheFree,
  machine,
  memset,
  type Order,
  type Page,
  PAGE_SIZE,
  pageAddress,
  type VirtAddr,
  ZERO_SIZE_PTR,
} from 'kmemlab/kernel';

type Allocation =
  | { kind: 'object'; bytes: number; cache: KmemCache }
  | { kind: 'pages'; bytes: number; page: Page; order: Order };

const live = new Map<VirtAddr, Allocation>();

/** Indexed by size in bytes. */
const classTable = buildClassTable();

function buildClassTable(): Uint16Array {
  const table = new Uint16Array(KMALLOC_MAX_CACHE_SIZE + 1);
  let from = 1;
  for (const objectSize of machine.sizeClasses) {
    table.fill(objectSize, from, objectSize + 1);
    from = objectSize + 1;
  }
  return table;
}

function allocationAt(address: VirtAddr): Allocation {
  return live.get(address) ?? BUG(`no live block starts at 0x${address.toString(16)}`);
}

/** The smallest of `machine.sizeClasses` that holds this many bytes (one or more), or null if none does. */
export function sizeClass(size: number): number | null {
  return size <= KMALLOC_MAX_CACHE_SIZE ? classTable[size] : null;
}

/** At least `size` physically contiguous bytes, or null. */
export function kmalloc(size: number, gfp: Gfp): VirtAddr | null {
  if (size === 0) return ZERO_SIZE_PTR;
  if (size > KMALLOC_MAX_SIZE) return null;
  const mask = gfp & ~(__GFP_HIGHMEM | __GFP_DMA32);

  const bytes = sizeClass(size);
  if (bytes !== null) {
    const cache = kmallocCache(bytes, (mask & __GFP_DMA) !== 0 ? 'dma' : 'normal');
    const address = kmemCacheAlloc(cache, mask);
    if (address === null) return null;
    if ((mask & __GFP_ZERO) !== 0) memset(address, 0, bytes);
    live.set(address, { kind: 'object', bytes, cache });
    return address;
  }

  const order = 32 - Math.clz32(Math.ceil(size / PAGE_SIZE) - 1);
  const page = allocPages(mask, order);
  if (page === null) return null;
  const address = pageAddress(page) ?? BUG('kmalloc: low memory always has an address');
  live.set(address, { kind: 'pages', bytes: PAGE_SIZE * 2 ** order, page, order });
  return address;
}

/** How many bytes the live block at this address really has. */
export function ksize(address: VirtAddr | null): number {
  return address === null || address === ZERO_SIZE_PTR ? 0 : allocationAt(address).bytes;
}

/** Gives back a block that kmalloc returned. An address where no live block starts is a BUG(). */
export function kfree(address: VirtAddr | null): void {
  if (address === null || address === ZERO_SIZE_PTR) return;
  const allocation = allocationAt(address);
  live.delete(address);
  if (allocation.kind === 'object') kmemCacheFree(allocation.cache, address);
  else freePages(allocation.page, allocation.order);
}

/** kmalloc, with every byte of the block zero. */
export function kzalloc(size: number, gfp: Gfp): VirtAddr | null {
  return kmalloc(size, gfp | __GFP_ZERO);
}
