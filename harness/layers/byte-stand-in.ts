import {
  GFP_ZONEMASK,
  MAX_PAGE_ORDER,
  PAGE_SIZE,
  type Gfp,
  type Order,
  type Pfn,
  type VirtAddr,
} from '../kernel';
import type { Computer } from '../machine/computer';
import type { ByteSource, PageSource } from './contracts';

/** Plays kmalloc by spending whole pages on every request, however small. It has no size classes. */
export class ByteStandIn implements ByteSource {
  private readonly blocks = new Map<VirtAddr, [Pfn, Order]>();

  constructor(
    private readonly computer: Computer,
    private readonly pages: PageSource,
  ) {}

  kmalloc(size: number, gfp: Gfp): VirtAddr | null {
    const order = Array.from({ length: MAX_PAGE_ORDER + 1 }).findIndex((_, n) => size <= PAGE_SIZE << n);
    const pfn = order < 0 ? null : this.pages.allocPages(gfp & ~GFP_ZONEMASK, order);
    if (pfn === null) return null;
    this.computer.witness?.usedFor(pfn, 'kmalloc');
    const address = this.computer.linearAddress(pfn * PAGE_SIZE);
    this.blocks.set(address, [pfn, order]);
    return address;
  }

  kfree(address: VirtAddr): void {
    const block = this.blocks.get(address);
    if (block) this.pages.freePages(...block);
    this.blocks.delete(address);
  }
}
