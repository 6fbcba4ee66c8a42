/** Allocation flags, with the values of Linux 6.1. */
import type { Gfp } from './types';

// Where the memory may come from. The order of the bits is not the order of the zones.
export const __GFP_DMA: Gfp = 0x1;
export const __GFP_HIGHMEM: Gfp = 0x2;
export const __GFP_DMA32: Gfp = 0x4;
export const __GFP_MOVABLE: Gfp = 0x8;
export const GFP_ZONEMASK: Gfp = 0xf;

/** High priority: may dig below the min watermark. It has nothing to do with high memory. */
export const __GFP_HIGH: Gfp = 0x20;
/** Reclaim may start disk I/O. */
export const __GFP_IO: Gfp = 0x40;
/** Reclaim may call into a filesystem. */
export const __GFP_FS: Gfp = 0x80;
export const __GFP_ZERO: Gfp = 0x100;
/** The caller may sleep, and so may reclaim memory itself. */
export const __GFP_DIRECT_RECLAIM: Gfp = 0x400;
/** The background reclaimer may be woken. */
export const __GFP_KSWAPD_RECLAIM: Gfp = 0x800;
export const __GFP_RECLAIM: Gfp = __GFP_DIRECT_RECLAIM | __GFP_KSWAPD_RECLAIM;
/** The caller cannot cope with failure. */
export const __GFP_NOFAIL: Gfp = 0x8000;
/** The caller has a cheaper way out than a long reclaim. */
export const __GFP_NORETRY: Gfp = 0x10000;
/** The caller is freeing memory, and may use the very last page to do it. */
export const __GFP_MEMALLOC: Gfp = 0x20000;
/** Keep out of the emergency reserves. It overrides __GFP_MEMALLOC. */
export const __GFP_NOMEMALLOC: Gfp = 0x80000;

// These occur in real masks. No exercise has to act on them.
export const __GFP_RECLAIMABLE: Gfp = 0x10;
export const __GFP_ATOMIC: Gfp = 0x200;
export const __GFP_NOWARN: Gfp = 0x2000;
export const __GFP_COMP: Gfp = 0x40000;
export const __GFP_HARDWALL: Gfp = 0x100000;
export const __GFP_ACCOUNT: Gfp = 0x400000;

export const GFP_ATOMIC: Gfp = __GFP_HIGH | __GFP_ATOMIC | __GFP_KSWAPD_RECLAIM;
export const GFP_NOWAIT: Gfp = __GFP_KSWAPD_RECLAIM;
export const GFP_NOIO: Gfp = __GFP_RECLAIM;
export const GFP_NOFS: Gfp = GFP_NOIO | __GFP_IO;
export const GFP_KERNEL: Gfp = GFP_NOFS | __GFP_FS;
export const GFP_USER: Gfp = GFP_KERNEL | __GFP_HARDWALL;
export const GFP_HIGHUSER: Gfp = GFP_USER | __GFP_HIGHMEM;
export const GFP_HIGHUSER_MOVABLE: Gfp = GFP_HIGHUSER | __GFP_MOVABLE;
export const GFP_DMA: Gfp = __GFP_DMA;
export const GFP_DMA32: Gfp = __GFP_DMA32;
