import { MAX_PAGE_ORDER, type Order, type Pfn, type ZoneType } from '../kernel';
import type { Computer } from '../machine/computer';
import type { BlockSource } from './contracts';
import { FramePool } from './frame-pool';

/** Plays the buddy allocator, and the rest of the kernel, which holds as many pages as a scenario says. */
export class BlockStandIn implements BlockSource {
  private readonly pool: FramePool;
  /** By zone type: pages that others hold. */
  readonly heldByOthers = [0, 0, 0, 0, 0];
  /** By zone type: the largest order that fragmentation has left. */
  readonly largestOrder = Array<Order>(5).fill(MAX_PAGE_ORDER);

  constructor(private readonly computer: Computer) {
    this.pool = new FramePool(computer);
    computer.witness?.othersHold(this.heldByOthers);
  }

  zoneFreePages(type: ZoneType): number {
    const zone = this.computer.zone(type);
    return zone ? this.pool.freePages(zone) - this.heldByOthers[type] : 0;
  }

  setFree(type: ZoneType, pages: number): void {
    this.heldByOthers[type] = Math.max(0, this.heldByOthers[type] + this.zoneFreePages(type) - pages);
  }

  hasBlock(type: ZoneType, order: Order): boolean {
    const zone = this.computer.zone(type);
    if (!zone || order > this.largestOrder[type] || this.zoneFreePages(type) < 2 ** order) return false;
    return this.pool.find(zone, order) !== undefined;
  }

  allocBlock(type: ZoneType, order: Order): Pfn | null {
    const zone = this.computer.zone(type);
    return zone && this.hasBlock(type, order) ? this.pool.take(zone, order) : null;
  }

  freeBlock(pfn: Pfn, order: Order): void {
    this.pool.giveBack(pfn, order);
  }
}
