import { MAX_PAGE_ORDER, type Order, type Pfn } from '../kernel';
import { KernelBug } from './common-rules';

export interface HeldBlock {
  pfn: Pfn;
  order: Order;
}

/** The blocks of frames that a submission has taken from the layer below and not given back. */
export class HeldBlocks<Block extends HeldBlock> {
  private readonly blocks = new Map<Pfn, Block>();
  /** Taken during the current call and still held. */
  readonly fresh = new Set<Block>();
  /** Held before the current call and given back during it. */
  returned: Block[] = [];

  begin(): void {
    this.fresh.clear();
    this.returned = [];
  }

  get size(): number {
    return this.blocks.size;
  }

  all(): IterableIterator<Block> {
    return this.blocks.values();
  }

  startingAt(pfn: Pfn): Block | undefined {
    return this.blocks.get(pfn);
  }

  containing(pfn: Pfn): Block | undefined {
    for (let order = 0; order <= MAX_PAGE_ORDER; order++) {
      const block = this.blocks.get(pfn - (pfn % 2 ** order));
      if (block && block.order >= order) return block;
    }
    return undefined;
  }

  add(block: Block): void {
    this.blocks.set(block.pfn, block);
    this.fresh.add(block);
  }

  /** `caller` names the kernel function for the BUG() that a wrong block earns. */
  remove(pfn: Pfn, order: Order, caller: string): void {
    const block = this.blocks.get(pfn);
    if (block?.order !== order) {
      const truth = block ? `it was allocated with order ${block.order}` : 'no allocated block starts there';
      throw new KernelBug(`${caller} was given frame ${pfn} with order ${order}, but ${truth}`);
    }
    this.blocks.delete(pfn);
    if (!this.fresh.delete(block)) this.returned.push(block);
  }
}
