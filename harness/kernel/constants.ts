import type { Order, VirtAddr, ZoneType } from './types';

export const PAGE_SHIFT = 12;
export const PAGE_SIZE = 4096;

/** The largest order, inclusive: 4 MiB. Linux 6.1 says the same thing as `MAX_ORDER = 11`, exclusive. */
export const MAX_PAGE_ORDER: Order = 10;

// Linux numbers only the zones that a build has. Here each keeps its number on every machine.
export const ZONE_DMA: ZoneType = 0;
export const ZONE_DMA32: ZoneType = 1;
export const ZONE_NORMAL: ZoneType = 2;
export const ZONE_HIGHMEM: ZoneType = 3;
export const ZONE_MOVABLE: ZoneType = 4;

/** The largest size that kmalloc serves from a slab cache. */
export const KMALLOC_MAX_CACHE_SIZE = 8192;

/** The largest size that kmalloc serves at all: one block of the top order. */
export const KMALLOC_MAX_SIZE = 4 * 1024 * 1024;

/** What kmalloc(0) returns: not null, and not usable. */
export const ZERO_SIZE_PTR: VirtAddr = 16n;
