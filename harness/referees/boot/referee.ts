import { __GFP_HIGHMEM, __GFP_MEMALLOC, type Order, type Pfn, type VirtAddr } from '../../kernel';
import { namesSeveralZones } from '../../layers/zone-access';
import type { Computer } from '../../machine/computer';
import type { Code } from '../../referee/code';
import { SKIPPED, type Operand, type Referee, type Value } from '../../referee/exercise';
import type { Figure } from '../../referee/figure';
import type { Call } from '../../scenario/scenario';
import { usageOf, type Usage } from '../buddy/free-frames';
import { procTables } from './proc';
import { Stack } from './stack';

/** What `sample()` returns. */
export type Sample = [...Usage, wordsWritten: number];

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
    return [...usageOf(frames), this.computer.wordsWritten];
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
