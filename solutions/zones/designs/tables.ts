/**
 * A table-driven page allocator. All that depends only on the machine is computed once, at load: the zone
 * for each mix of zone flags, the zonelists, and for each highest zone the walks, which are lists of zones
 * with the floor (mark plus reserve) that each must keep. An allocation picks its walks and scans them.
 */
import {
  __GFP_DIRECT_RECLAIM,
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_FS,
  __GFP_HIGH,
  __GFP_HIGHMEM,
  __GFP_IO,
  __GFP_KSWAPD_RECLAIM,
  __GFP_MEMALLOC,
  __GFP_MOVABLE,
  __GFP_NOFAIL,
  __GFP_NOMEMALLOC,
  __GFP_NORETRY,
  __GFP_ZERO,
  allocBlock,
  BUG,
  freeBlock,
  type Gfp,
  GFP_ZONEMASK,
  isHighmem,
  kmap,
  kmapAddress,
  kunmap,
  machine,
  MAX_PAGE_ORDER,
  memset,
  type Order,
  outOfMemory,
  type Page,
  PAGE_SIZE,
  pageToPfn,
  type Pfn,
  pfnToPage,
  physToVirt,
  type Reclaimable,
  reclaimPages,
  type VirtAddr,
  wakeKswapd,
  ZONE_DMA,
  ZONE_DMA32,
  ZONE_HIGHMEM,
  ZONE_MOVABLE,
  ZONE_NORMAL,
  zoneFreePages,
  zoneOf,
  type ZoneType,
} from 'kmemlab/kernel';

/** One stop of a walk: a zone, and how many pages must stay free in it. */
interface Stop {
  readonly zone: ZoneType;
  readonly floor: number;
}

type Walk = readonly Stop[];

/** How many of the two discounts on the min mark a caller earns. */
type Discounts = 0 | 1 | 2;

const ZONE_TYPES = [ZONE_DMA, ZONE_DMA32, ZONE_NORMAL, ZONE_HIGHMEM, ZONE_MOVABLE];

const NAMED_ZONES: readonly (readonly [Gfp, ZoneType])[] = [
  [0, ZONE_NORMAL],
  [__GFP_MOVABLE, ZONE_NORMAL],
  [__GFP_DMA, ZONE_DMA],
  [__GFP_DMA | __GFP_MOVABLE, ZONE_DMA],
  [__GFP_DMA32, ZONE_DMA32],
  [__GFP_DMA32 | __GFP_MOVABLE, ZONE_DMA32],
  [__GFP_HIGHMEM, ZONE_HIGHMEM],
  [__GFP_HIGHMEM | __GFP_MOVABLE, ZONE_MOVABLE],
];

/** By zone flags. The mixes that name two zones have no entry. */
const HIGHEST_ZONE = new Map<Gfp, ZoneType>(
  NAMED_ZONES.map(([flags, type]) => [
    flags,
    machine.zones.some((zone) => zone.type === type) ? type : ZONE_NORMAL,
  ]),
);

/** By highest zone. */
const ZONELISTS = ZONE_TYPES.map((highest) =>
  machine.zones
    .filter((zone) => zone.type <= highest && zone.managedPages > 0)
    .map((zone) => zone.type)
    .reverse(),
);

/** By zone, then by discounts. */
const MIN_MARKS = ZONE_TYPES.map((type) => {
  const min = machine.zones.find((zone) => zone.type === type)?.min ?? 0;
  const half = min - Math.floor(min / 2);
  return [min, half, half - Math.floor(half / 4)];
});

/** By highest zone; `min` is then by discounts. */
const WALKS = ZONELISTS.map((zones, highest) => {
  const at = (markOf: (zone: ZoneType) => number): Walk =>
    zones.map((zone) => ({ zone, floor: markOf(zone) + zoneOf(zone).lowmemReserve[highest] }));
  return {
    low: at((zone) => zoneOf(zone).low),
    min: [0, 1, 2].map((discounts) => at((zone) => MIN_MARKS[zone][discounts])),
    emergency: zones.map((zone): Stop => ({ zone, floor: 0 })),
  };
});

const RECLAIM_NEEDS: readonly (readonly [Reclaimable, Gfp])[] = [
  ['clean', 0],
  ['swap', __GFP_IO],
  ['files', __GFP_IO | __GFP_FS],
];

/** Whether the mask has every one of these flags. */
function has(gfp: Gfp, flags: Gfp): boolean {
  return (gfp & flags) === flags;
}

function discountsOf(gfp: Gfp): Discounts {
  if (!has(gfp, __GFP_HIGH)) return 0;
  return (gfp & (__GFP_DIRECT_RECLAIM | __GFP_NOMEMALLOC)) === 0 ? 2 : 1;
}

/** The highest zone that the mask allows. A mask that names two zones is a BUG(). */
export function gfpZone(gfp: Gfp): ZoneType {
  return HIGHEST_ZONE.get(gfp & GFP_ZONEMASK) ?? BUG('the mask names more than one zone');
}

/** The zones to try, in order, for a request whose highest allowed zone is `highest`. */
export function zonelist(highest: ZoneType): ZoneType[] {
  return [...ZONELISTS[highest]];
}

/** Whether the zone can give 2^order pages and still keep `mark` and its reserve. */
export function watermarkOk(zone: ZoneType, order: Order, mark: number, highest: ZoneType): boolean {
  return zoneFreePages(zone) - 2 ** order >= mark + zoneOf(zone).lowmemReserve[highest];
}

/** The zone's min mark, less the discount that this mask earns. */
export function minWatermark(zone: ZoneType, gfp: Gfp): number {
  return MIN_MARKS[zone][discountsOf(gfp)];
}

/** A block from the first stop that has room. */
function scan(walk: Walk, order: Order): Pfn | null {
  for (const { zone, floor } of walk) {
    if (zoneFreePages(zone) - 2 ** order < floor) continue;
    const pfn = allocBlock(zone, order);
    if (pfn !== null) return pfn;
  }
  return null;
}

/** What follows a failed walk at low: dig deeper, and reclaim between attempts if the caller may. */
function slowPath(gfp: Gfp, order: Order, highest: ZoneType): Pfn | null {
  if (has(gfp, __GFP_KSWAPD_RECLAIM)) wakeKswapd();

  const { min, emergency } = WALKS[highest];
  const atMin = min[discountsOf(gfp)];
  const mayDrain = has(gfp, __GFP_MEMALLOC) && !has(gfp, __GFP_NOMEMALLOC);
  const walk = mayDrain ? [...atMin, ...emergency] : atMin;
  const noFail = has(gfp, __GFP_NOFAIL);

  for (let retried = false; ; retried = true) {
    const pfn = scan(walk, order);
    if (pfn !== null || !has(gfp, __GFP_DIRECT_RECLAIM)) return pfn;
    if (retried && has(gfp, __GFP_NORETRY) && !noFail) return null;
    if (RECLAIM_NEEDS.some(([kind, needs]) => has(gfp, needs) && reclaimPages(kind) > 0)) continue;
    if (!noFail) return null;
    outOfMemory();
  }
}

/** Clears page by page, since kmapped pages are not side by side. */
function clear(first: Pfn, order: Order): void {
  for (let pfn = first; pfn < first + 2 ** order; pfn++) {
    const page = pfnToPage(pfn);
    memset(kmap(page), 0, PAGE_SIZE);
    kunmap(page);
  }
}

/** The first Page of 2^order contiguous frames, or null. */
export function allocPages(gfp: Gfp, order: Order): Page | null {
  if (order > MAX_PAGE_ORDER) return null;
  const highest = gfpZone(gfp);
  const pfn = scan(WALKS[highest].low, order) ?? slowPath(gfp, order, highest);
  if (pfn === null) return null;
  if (has(gfp, __GFP_ZERO)) clear(pfn, order);
  return pfnToPage(pfn);
}

export function allocPage(gfp: Gfp): Page | null {
  return allocPages(gfp, 0);
}

/** Gives back a block that allocPages returned. */
export function freePages(page: Page, order: Order): void {
  freeBlock(pageToPfn(page), order);
}

/** Where the kernel can reach the page right now, or null if it cannot. */
export function pageAddress(page: Page): VirtAddr | null {
  return isHighmem(page) ? kmapAddress(page) : physToVirt(BigInt(pageToPfn(page)) * BigInt(PAGE_SIZE));
}

/** Like allocPages, but returns the block's address. */
export function getFreePages(gfp: Gfp, order: Order): VirtAddr | null {
  const page = allocPages(gfp & ~__GFP_HIGHMEM, order);
  return page === null ? null : pageAddress(page);
}

export function getFreePage(gfp: Gfp): VirtAddr | null {
  return getFreePages(gfp, 0);
}
