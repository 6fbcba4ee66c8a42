/** A page frame number: a physical address divided by PAGE_SIZE. Frame 0 is a frame like any other. */
export type Pfn = number;

/** A block of order n is 2^n contiguous frames. */
export type Order = number;

/** A mask of `__GFP_*` flags. */
export type Gfp = number;

/** One of the `ZONE_*` constants. A higher number is a zone at higher addresses. */
export type ZoneType = number;

/** A virtual address. Kernel addresses on x86-64 are too large for a `number`. */
export type VirtAddr = bigint;

export type PhysAddr = bigint;
