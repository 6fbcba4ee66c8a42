/** Zones and gfp flags. README.md explains each part; `npm run watch` shows where you are. */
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
  pfnToPage,
  physToVirt,
  reclaimPages,
  todo,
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

/** Whether the mask has every one of these flags. */
function has(gfp: Gfp, flags: Gfp): boolean {
  return (gfp & flags) === flags;
}

/** Whether this machine configures the zone. A configured zone can still be empty. */
function isConfigured(type: ZoneType): boolean {
  return machine.zones.some((zone) => zone.type === type);
}

/** The highest zone that the mask allows. A mask that names two zones is a BUG(). */
export function gfpZone(gfp: Gfp): ZoneType {
  return todo('Part 1: look at the four zone flags only');
}

/** The zones to try, in order, for a request whose highest allowed zone is `highest`. */
export function zonelist(highest: ZoneType): ZoneType[] {
  return todo('Part 2: machine.zones is lowest first');
}

/** Whether the zone can give 2^order pages and still keep `mark` and its reserve. */
export function watermarkOk(zone: ZoneType, order: Order, mark: number, highest: ZoneType): boolean {
  return todo('Part 3: what would be left?');
}

/** The zone's min mark, less the discount that this mask earns. */
export function minWatermark(zone: ZoneType, gfp: Gfp): number {
  return todo('Part 3: two discounts, in order');
}

/** The first Page of 2^order contiguous frames, or null. Part 5 adds reclaim, and part 6 __GFP_ZERO. */
export function allocPages(gfp: Gfp, order: Order): Page | null {
  return todo('Part 4: walk the zonelist at low, then at min');
}

export function allocPage(gfp: Gfp): Page | null {
  return todo('Part 4: allocPage is one line');
}

/** Gives back a block that allocPages returned. */
export function freePages(page: Page, order: Order): void {
  todo('Part 4: freePages is one line');
}

/** Where the kernel can reach the page right now, or null if it cannot. */
export function pageAddress(page: Page): VirtAddr | null {
  return todo('Part 6: low memory or high?');
}

/** Like allocPages, but returns the block's address. */
export function getFreePages(gfp: Gfp, order: Order): VirtAddr | null {
  return todo('Part 6: the block must have an address');
}

export function getFreePage(gfp: Gfp): VirtAddr | null {
  return todo('Part 6: getFreePage is one line');
}
