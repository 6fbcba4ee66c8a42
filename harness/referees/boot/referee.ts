import { __GFP_HIGHMEM, __GFP_MEMALLOC, type Order, type Pfn, type VirtAddr } from '../../kernel';
import { namesSeveralZones } from '../../layers/zone-access';
import type { Computer } from '../../machine/computer';
import type { Call } from '../../scenario/scenario';
import type { Code } from '../../referee/code';
import { type Operand, type Referee, SKIPPED, type Value } from '../../referee/exercise';
import type { Figure } from '../../referee/figure';
import { procTables } from './proc';
import { Stack } from './stack';

/** What `sample()` returns. */
export type Sample = [
  pagesInUse: number,
  freeBlocks: number,
  percentInSmallBlocks: number,
  wordsWritten: number,
];

/** A free block below this order (128 KiB) counts as a fragment. */
const LARGE_ORDER = 5;

/** Plays the rest of the kernel. It has no rules of its own: each layer's referee judges that layer. */
export class BootReferee implements Referee {
  readonly services = {};
  private built?: Stack;
  readonly orders = new Map<Pfn, Order>();
  readonly sizes = new Map<VirtAddr, number>();

  constructor(
    private readonly computer: Computer,
    private readonly code: Code,
  ) {}

  get stack(): Stack {
    return (this.built ??= new Stack(this.computer, this.code));
  }

  boot(): void {
    this.sample();
  }

  perform(call: Call, operands: Operand[]): Value | typeof SKIPPED {
    const { pages, bytes, vmalloc } = this.stack;
    const [first, second] = operands.map(Number);
    switch (call.op) {
      case 'allocPages': {
        if (namesSeveralZones(first)) return SKIPPED;
        const pfn = pages.allocPages(first, second);
        if (pfn !== null) this.orders.set(pfn, second);
        return pfn;
      }
      case 'freePages': {
        const order = this.orders.get(first);
        this.orders.delete(first);
        return order === undefined ? SKIPPED : void pages.freePages(first, order);
      }
      case 'kmalloc': {
        if (first === 0 || namesSeveralZones(second)) return SKIPPED;
        const address = bytes.kmalloc(first, second);
        if (address !== null) this.sizes.set(address, first);
        return address;
      }
      case 'kfree':
        return this.sizes.delete(BigInt(operands[0])) ? void bytes.kfree(BigInt(operands[0])) : SKIPPED;
      case 'pinEveryOtherFrame':
        return void this.pinEveryOtherFrame();
      case 'sample':
        return this.sample();
      default:
        return vmalloc ? vmalloc.perform(call, operands) : SKIPPED;
    }
  }

  private pinEveryOtherFrame(): void {
    const { pages } = this.stack;
    const taken: Pfn[] = [];
    for (let pfn; (pfn = pages.allocPages(__GFP_HIGHMEM | __GFP_MEMALLOC, 0)) !== null;) taken.push(pfn);
    for (const pfn of taken) if (pfn % 2 === 1) pages.freePages(pfn, 0);
  }

  private sample(): Sample {
    const { frames, buddy } = this.stack;
    for (const { zone } of frames) buddy?.freeBlockCounts(zone.type);
    const sum = (of: (count: number, order: Order) => number): number =>
      frames.flatMap((each) => each.counts().map(of)).reduce((a, b) => a + b);
    const free = sum((count, order) => count * 2 ** order);
    const inSmall = sum((count, order) => (order < LARGE_ORDER ? count * 2 ** order : 0));
    return [
      this.computer.layout.totalPages - free,
      sum((count) => count),
      Math.round((1000 * inSmall) / Math.max(1, free)) / 10,
      this.computer.wordsWritten,
    ];
  }

  draw(): Figure[] {
    if (!this.built) return [];
    const liveByClass = new Map<number, number>();
    for (const size of this.sizes.values()) {
      const [objectSize] = this.computer.layout.sizeClasses.filter((each) => each >= size);
      if (objectSize) liveByClass.set(objectSize, (liveByClass.get(objectSize) ?? 0) + 1);
    }
    return procTables(this.built, liveByClass);
  }
}
