import { type Gfp, MAX_PAGE_ORDER, type Order, PAGE_SIZE, type Pfn } from '../kernel';
import type { PageSource } from '../layers/contracts';
import { namesSeveralZones } from '../layers/zone-access';
import { wholeNumber } from './arguments';
import { KernelBug } from './common-rules';
import type { Services } from './code';
import { type HeldBlock, HeldBlocks } from './held-blocks';
import type { Requests } from './requests';

export interface HeldPages extends HeldBlock {
  gfp: Gfp;
}

/** A submission's account with the page allocator: it serves allocPages and freePages, and remembers. */
export class PageAccount extends HeldBlocks<HeldPages> {
  /** Lower it to make memory too fragmented for larger blocks. */
  largestOrder: Order = MAX_PAGE_ORDER;

  /** Sees each block just before it goes back. */
  beforeFree?: (pfn: Pfn) => void;

  /** `inspect` sees each request before it is served, and may throw a Violation. */
  constructor(
    private readonly source: PageSource,
    private readonly requests: Requests,
    private readonly inspect: (gfp: Gfp, order: Order) => void = () => undefined,
  ) {
    super();
  }

  holds(physical: number): boolean {
    return this.containing(Math.floor(physical / PAGE_SIZE)) !== undefined;
  }

  readonly services: Services = {
    allocPages: (mask, size) => {
      const [gfp, order] = [wholeNumber(mask, "allocPages' mask"), wholeNumber(size, "allocPages' order")];
      if (namesSeveralZones(gfp)) throw new KernelBug('allocPages was given two zone flags');
      this.inspect(gfp, order);
      const pfn = this.requests.ask(() =>
        order > this.largestOrder ? null : this.source.allocPages(gfp, order),
      );
      if (pfn !== null) this.add({ pfn, order, gfp });
      return pfn;
    },
    freePages: (frame, size) => {
      const [pfn, order] = [wholeNumber(frame, "freePages' page"), wholeNumber(size, "freePages' order")];
      this.remove(pfn, order, 'freePages');
      this.beforeFree?.(pfn);
      this.source.freePages(pfn, order);
      return undefined;
    },
  };
}
