import { __GFP_ZERO, type Gfp, MAX_PAGE_ORDER, type Order, PAGE_SIZE, type Pfn } from '../kernel';
import type { Computer } from '../machine/computer';
import { JUNK_BYTE } from '../machine/ram';
import { BlockStandIn } from './block-stand-in';
import type { BlockSource, PageSource } from './contracts';
import { isUnusable } from './zone-access';

/** Plays the page allocator. It knows no watermarks and no reclaim, and gives the highest memory it may. */
export class PageStandIn implements PageSource {
  constructor(
    private readonly computer: Computer,
    private readonly blocks: BlockSource = new BlockStandIn(computer),
  ) {}

  allocPages(gfp: Gfp, order: Order): Pfn | null {
    const { computer, blocks } = this;
    if (order > MAX_PAGE_ORDER) return null;
    const zone = computer.layout.zones.findLast(
      ({ type }) => !isUnusable(computer, type, gfp) && blocks.hasBlock(type, order),
    );
    const pfn = zone ? blocks.allocBlock(zone.type, order) : null;
    if (pfn !== null)
      computer.ram.fill(pfn * PAGE_SIZE, gfp & __GFP_ZERO ? 0 : JUNK_BYTE, PAGE_SIZE << order);
    return pfn;
  }

  freePages(pfn: Pfn, order: Order): void {
    this.blocks.freeBlock(pfn, order);
  }
}
