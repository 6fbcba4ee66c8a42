/** A sample submission, made from the reference solution by putting a typical mistake in it. */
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

function has(gfp: Gfp, flags: Gfp): boolean {
  return (gfp & flags) === flags;
}

function orNormal(type: ZoneType): ZoneType {
  return machine.zones.some((zone) => zone.type === type) ? type : ZONE_NORMAL;
}

export function gfpZone(gfp: Gfp): ZoneType {
  switch (gfp & (__GFP_DMA | __GFP_DMA32 | __GFP_HIGHMEM)) {
    case 0:
      return ZONE_NORMAL;
    case __GFP_DMA:
      return orNormal(ZONE_DMA);
    case __GFP_DMA32:
      return orNormal(ZONE_DMA32);
    case __GFP_HIGHMEM:
      return has(gfp, __GFP_MOVABLE) ? ZONE_MOVABLE : orNormal(ZONE_HIGHMEM);
    default:
      return BUG('the mask names two zones');
  }
}

/** Highest first, because the lower a zone is, the more callers cannot do without it. */
export function zonelist(highest: ZoneType): ZoneType[] {
  return machine.zones
    .filter((zone) => zone.type <= highest && zone.managedPages > 0)
    .map((zone) => zone.type)
    .reverse();
}

export function watermarkOk(zone: ZoneType, order: Order, mark: number, highest: ZoneType): boolean {
  const left = zoneFreePages(zone) - 2 ** order;
  return left >= mark + zoneOf(zone).lowmemReserve[highest];
}

export function minWatermark(zone: ZoneType, gfp: Gfp): number {
  let mark = zoneOf(zone).min;
  if (has(gfp, __GFP_HIGH)) {
    mark -= Math.floor(mark / 2);
    if (!has(gfp, __GFP_DIRECT_RECLAIM) && !has(gfp, __GFP_NOMEMALLOC)) mark -= Math.floor(mark / 4);
  }
  return mark;
}

/** One walk down the zonelist. A zone can pass its test and still be too fragmented. */
function pass(zones: ZoneType[], order: Order, isOpen: (zone: ZoneType) => boolean): Pfn | null {
  for (const zone of zones) {
    const pfn = isOpen(zone) ? allocBlock(zone, order) : null;
    if (pfn) return pfn;
  }
  return null;
}

/** Frees one batch of the cheapest kind that the caller allows. False if there is none. */
function reclaim(gfp: Gfp): boolean {
  if (reclaimPages('clean') > 0) return true;
  if (has(gfp, __GFP_IO) && reclaimPages('swap') > 0) return true;
  return has(gfp, __GFP_IO | __GFP_FS) && reclaimPages('files') > 0;
}

function findBlock(gfp: Gfp, order: Order): Pfn | null {
  const highest = gfpZone(gfp);
  if (order > MAX_PAGE_ORDER) return null;
  const zones = zonelist(highest);
  const easy = pass(zones, order, (zone) => watermarkOk(zone, order, zoneOf(zone).low, highest));
  if (easy !== null) return easy;

  if (has(gfp, __GFP_KSWAPD_RECLAIM)) wakeKswapd();
  const mayEmptyZones = has(gfp, __GFP_MEMALLOC) && !has(gfp, __GFP_NOMEMALLOC);
  for (let isRetry = false; ; isRetry = true) {
    let pfn = pass(zones, order, (zone) => watermarkOk(zone, order, minWatermark(zone, gfp), highest));
    if (pfn === null && mayEmptyZones) pfn = pass(zones, order, () => true);
    if (pfn !== null || !has(gfp, __GFP_DIRECT_RECLAIM)) return pfn;

    if (has(gfp, __GFP_NOFAIL)) {
      if (!reclaim(gfp)) outOfMemory();
    } else if ((isRetry && has(gfp, __GFP_NORETRY)) || !reclaim(gfp)) {
      return null;
    }
  }
}

/** Page by page, because the pages of a highmem block are not mapped side by side. */
function clear(first: Pfn, order: Order): void {
  for (let i = 0; i < 2 ** order; i++) {
    const page = pfnToPage(first + i);
    memset(kmap(page), 0, PAGE_SIZE);
    kunmap(page);
  }
}

export function allocPages(gfp: Gfp, order: Order): Page | null {
  const pfn = findBlock(gfp, order);
  if (pfn === null) return null;
  if (has(gfp, __GFP_ZERO)) clear(pfn, order);
  return pfnToPage(pfn);
}

export function allocPage(gfp: Gfp): Page | null {
  return allocPages(gfp, 0);
}

/** The buddy allocator refuses a wrong block or order for us. */
export function freePages(page: Page, order: Order): void {
  freeBlock(pageToPfn(page), order);
}

export function pageAddress(page: Page): VirtAddr | null {
  if (isHighmem(page)) return kmapAddress(page);
  return physToVirt(BigInt(pageToPfn(page) * PAGE_SIZE));
}

export function getFreePages(gfp: Gfp, order: Order): VirtAddr | null {
  const page = allocPages(gfp & ~__GFP_HIGHMEM, order);
  return page === null ? null : pageAddress(page);
}

export function getFreePage(gfp: Gfp): VirtAddr | null {
  return getFreePages(gfp, 0);
}
