import { __GFP_ZERO, type Gfp, MAX_PAGE_ORDER, type Order, PAGE_SIZE, type Pfn } from '../kernel';
import type { Computer } from '../machine/computer';
import { JUNK_BYTE } from '../machine/ram';
import type { PageSource } from './contracts';
import { FramePool } from './frame-pool';
import { isUnusable } from './zone-access';

/** Plays the page allocator. It knows no watermarks and no reclaim, and gives the highest memory it may. */
export class PageStandIn implements PageSource {
  private readonly pool: FramePool;

  constructor(private readonly computer: Computer) {
    this.pool = new FramePool(computer);
  }

  allocPages(gfp: Gfp, order: Order): Pfn | null {
    const { computer, pool } = this;
    if (order > MAX_PAGE_ORDER) return null;
    const zone = computer.layout.zones.findLast(
      (each) => !isUnusable(computer, each.type, gfp) && pool.find(each, order) !== undefined,
    );
    const pfn = zone ? pool.take(zone, order) : null;
    if (pfn !== null) computer.ram.fill(pfn * PAGE_SIZE, gfp & __GFP_ZERO ? 0 : JUNK_BYTE, PAGE_SIZE << order);
    return pfn;
  }

  freePages(pfn: Pfn, order: Order): void {
    this.pool.giveBack(pfn, order);
  }
}
