import { MAX_PAGE_ORDER, type Order, type Pfn } from '../../kernel';
import type { ZoneLayout } from '../../machine/layout';
import type { HeldBlock } from '../../referee/held-blocks';

export const ORDERS: readonly Order[] = Array.from({ length: MAX_PAGE_ORDER + 1 }, (_, order) => order);
const TOP = 2 ** MAX_PAGE_ORDER;

/**
 * Which frames of one zone are free. With eager merging that alone fixes the free blocks: they are the
 * aligned stretches that are wholly free while the stretch around them is not. So this counts, and has no lists.
 */
export class FreeFrames {
  private readonly base: Pfn;
  /** For each order, how many frames are free in each aligned stretch of that size. */
  private readonly freeIn: Uint16Array[];
  /** For each order, how many such stretches are wholly free. */
  private readonly wholly = ORDERS.map(() => 0);

  constructor(readonly zone: ZoneLayout) {
    this.base = zone.startPfn - (zone.startPfn % TOP);
    const span = Math.ceil((zone.endPfn - this.base) / TOP) * TOP;
    this.freeIn = ORDERS.map((order) => new Uint16Array(span >> order));
    for (const [start, end] of zone.ranges) this.change(start, end, 1);
  }

  get pages(): number {
    return this.wholly[0];
  }

  /** Makes frames free (+1) or busy (-1). */
  change(start: Pfn, end: Pfn, sign: 1 | -1): void {
    const [from, to] = [start - this.base, end - this.base];
    for (let order = 0; order <= MAX_PAGE_ORDER; order++) {
      const [free, size] = [this.freeIn[order], 1 << order];
      for (let i = from >> order; i * size < to; i++) {
        if (free[i] === size) this.wholly[order]--;
        free[i] += sign * (Math.min(to, (i + 1) * size) - Math.max(from, i * size));
        if (free[i] === size) this.wholly[order]++;
      }
    }
  }

  /** Whether the aligned stretch of this order around the frame is wholly free. */
  isFree(pfn: Pfn, order: Order): boolean {
    return this.freeIn[order]?.[Math.floor((pfn - this.base) / 2 ** order)] === 2 ** order;
  }

  hasBlock(order: Order): boolean {
    return this.wholly[order] > 0;
  }

  count(order: Order): number {
    return this.wholly[order] - 2 * (this.wholly[order + 1] ?? 0);
  }

  counts(): number[] {
    return ORDERS.map((order) => this.count(order));
  }

  /** The order of the free block that holds the frame, or -1. */
  orderAround(pfn: Pfn): Order {
    return ORDERS.findLastIndex((order) => this.isFree(pfn, order));
  }

  blocks(): HeldBlock[] {
    const blocks: HeldBlock[] = [];
    for (const [start, end] of this.zone.ranges) {
      for (let pfn = start; pfn < end;) {
        const order = this.orderAround(pfn);
        if (order >= 0) blocks.push({ pfn, order });
        pfn += 2 ** Math.max(0, order);
      }
    }
    return blocks;
  }
}

export type Usage = [pagesInUse: number, freeBlocks: number, percentInSmallBlocks: number];

/** A free block below this order (128 KiB) counts as a fragment. */
const LARGE_ORDER = 5;

export function usageOf(zones: FreeFrames[]): Usage {
  const sum = (of: (count: number, order: Order) => number): number =>
    zones.flatMap((each) => each.counts().map(of)).reduce((a, b) => a + b);
  const free = sum((count, order) => count * 2 ** order);
  const inSmall = sum((count, order) => (order < LARGE_ORDER ? count * 2 ** order : 0));
  return [
    zones.reduce((all, { zone }) => all + zone.managedPages, 0) - free,
    sum((count) => count),
    Math.round((1000 * inSmall) / Math.max(1, free)) / 10,
  ];
}
