/**
 * A recursive page allocator that precomputes nothing: each call works out its zones and marks from the
 * mask and the machine. Fallback recurses down the zonelist. Retry recurses too, in runs that double in
 * length and split in halves, so the stack grows only with the logarithm of the batches reclaimed.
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

/** How a run of retries ends: with a block, with null for good, or with more left to try. */
type Outcome = Pfn | null | 'again';

/** Whether the mask has every one of these flags. */
function has(gfp: Gfp, flags: Gfp): boolean {
  return (gfp & flags) === flags;
}

function configuredOrNormal(type: ZoneType): ZoneType {
  return machine.zones.some((zone) => zone.type === type) ? type : ZONE_NORMAL;
}

/** The highest zone that the mask allows. A mask that names two zones is a BUG(). */
export function gfpZone(gfp: Gfp): ZoneType {
  switch (gfp & (__GFP_DMA | __GFP_DMA32 | __GFP_HIGHMEM)) {
    case 0:
      return ZONE_NORMAL;
    case __GFP_DMA:
      return configuredOrNormal(ZONE_DMA);
    case __GFP_DMA32:
      return configuredOrNormal(ZONE_DMA32);
    case __GFP_HIGHMEM:
      return has(gfp, __GFP_MOVABLE) ? ZONE_MOVABLE : configuredOrNormal(ZONE_HIGHMEM);
    default:
      return BUG('the mask names more than one zone');
  }
}

/** The zones to try, in order, for a request whose highest allowed zone is `highest`. */
export function zonelist(highest: ZoneType): ZoneType[] {
  if (highest < ZONE_DMA) return [];
  const lower = zonelist(highest - 1);
  const hasMemory = machine.zones.some((zone) => zone.type === highest && zone.managedPages > 0);
  return hasMemory ? [highest, ...lower] : lower;
}

/** Whether the zone can give 2^order pages and still keep `mark` and its reserve. */
export function watermarkOk(zone: ZoneType, order: Order, mark: number, highest: ZoneType): boolean {
  return zoneFreePages(zone) - 2 ** order >= mark + zoneOf(zone).lowmemReserve[highest];
}

/** The zone's min mark, less the discount that this mask earns. */
export function minWatermark(zone: ZoneType, gfp: Gfp): number {
  const { min } = zoneOf(zone);
  if (!has(gfp, __GFP_HIGH)) return min;
  const half = min - Math.floor(min / 2);
  if (has(gfp, __GFP_DIRECT_RECLAIM) || has(gfp, __GFP_NOMEMALLOC)) return half;
  return half - Math.floor(half / 4);
}

/** A block from the first of these zones that passes and has one. */
function takeFrom(zones: ZoneType[], order: Order, passes: (zone: ZoneType) => boolean): Pfn | null {
  if (zones.length === 0) return null;
  const [zone, ...lower] = zones;
  return (passes(zone) ? allocBlock(zone, order) : null) ?? takeFrom(lower, order, passes);
}

function takeAtMark(gfp: Gfp, order: Order, markOf: (zone: ZoneType) => number): Pfn | null {
  const highest = gfpZone(gfp);
  return takeFrom(zonelist(highest), order, (zone) => watermarkOk(zone, order, markOf(zone), highest));
}

/** The walk at min and then, for a caller that may drain a zone, the walk with no mark. */
function takeBelowLow(gfp: Gfp, order: Order): Pfn | null {
  const pfn = takeAtMark(gfp, order, (zone) => minWatermark(zone, gfp));
  if (pfn !== null || !has(gfp, __GFP_MEMALLOC) || has(gfp, __GFP_NOMEMALLOC)) return pfn;
  return takeFrom(zonelist(gfpZone(gfp)), order, () => true);
}

/** Frees one batch that the mask may reclaim, and says whether there was one. */
function reclaimBatch(gfp: Gfp): boolean {
  return (
    reclaimPages('clean') > 0 ||
    (has(gfp, __GFP_IO) && reclaimPages('swap') > 0) ||
    (has(gfp, __GFP_IO | __GFP_FS) && reclaimPages('files') > 0)
  );
}

/** Reclaims one batch, or kills if it must, and tries once more. */
function retryOnce(gfp: Gfp, order: Order): Outcome {
  const noFail = has(gfp, __GFP_NOFAIL);
  if (!reclaimBatch(gfp)) {
    if (!noFail) return null;
    outOfMemory();
  }
  return takeBelowLow(gfp, order) ?? (has(gfp, __GFP_NORETRY) && !noFail ? null : 'again');
}

/** Up to 2^depth retries. */
function retryRun(gfp: Gfp, order: Order, depth: number): Outcome {
  if (depth === 0) return retryOnce(gfp, order);
  const outcome = retryRun(gfp, order, depth - 1);
  return outcome === 'again' ? retryRun(gfp, order, depth - 1) : outcome;
}

/** Ever longer runs of retries, until one settles the request. */
function retry(gfp: Gfp, order: Order, depth = 0): Pfn | null {
  const outcome = retryRun(gfp, order, depth);
  return outcome === 'again' ? retry(gfp, order, depth + 1) : outcome;
}

function findBlock(gfp: Gfp, order: Order): Pfn | null {
  const pfn = takeAtMark(gfp, order, (zone) => zoneOf(zone).low);
  if (pfn !== null) return pfn;
  if (has(gfp, __GFP_KSWAPD_RECLAIM)) wakeKswapd();
  return takeBelowLow(gfp, order) ?? (has(gfp, __GFP_DIRECT_RECLAIM) ? retry(gfp, order) : null);
}

/** Clears a block half by half, down to single pages, which is all that kmap can reach. */
function clear(pfn: Pfn, order: Order): void {
  if (order > 0) {
    clear(pfn, order - 1);
    clear(pfn + 2 ** (order - 1), order - 1);
    return;
  }
  const page = pfnToPage(pfn);
  memset(kmap(page), 0, PAGE_SIZE);
  kunmap(page);
}

/** The first Page of 2^order contiguous frames, or null. */
export function allocPages(gfp: Gfp, order: Order): Page | null {
  if (order > MAX_PAGE_ORDER) return null;
  const pfn = findBlock(gfp, order);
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
