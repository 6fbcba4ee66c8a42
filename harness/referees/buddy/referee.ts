import type { Order, Pfn, ZoneType } from '../../kernel';
import type { BlockSource } from '../../layers/contracts';
import type { Computer } from '../../machine/computer';
import { zoneType } from '../../machine/spec';
import type { Code } from '../../referee/code';
import { counted } from '../../referee/counted';
import { SKIPPED, type Operand, type Referee, type Value } from '../../referee/exercise';
import type { Figure } from '../../referee/figure';
import { integerOrNull, integers, nothing } from '../../referee/returns';
import type { Call } from '../../scenario/scenario';
import { judgeOrderForSize, judgePairing } from './arithmetic';
import { FreeFrames, ORDERS } from './free-frames';
import { segmentOf, zoneSegments, zoneStrip, type NamedBlock } from './pictures';
import { rulebook } from './rules';
import { wrongState, type Change } from './wrong-state';

export class BuddyReferee implements Referee, BlockSource {
  readonly services = {};
  /** By zone type. */
  readonly zones = new Map<ZoneType, FreeFrames>();
  readonly live = new Map<Pfn, NamedBlock>();
  /** The order with which each frame was last allocated, so that a scenario can leave it out of a free. */
  private readonly lastOrder = new Map<Pfn, Order>();
  private change: Change = { kind: 'boot' };
  private booted = false;
  frees = 0;
  /** Each block that has ever been allocated, as its frame and its order. */
  readonly everAllocated = new Set<string>();

  constructor(
    readonly computer: Computer,
    private readonly code: Code,
  ) {
    for (const zone of computer.layout.zones) this.zones.set(zone.type, new FreeFrames(zone));
  }

  /** Left until a call needs memory, so that parts 1 and 2 can be passed before part 3 is written. */
  private bootOnce(): void {
    if (this.booted) return;
    this.booted = true;
    for (const { name, ranges } of this.computer.spec.zones) {
      for (const [start, end] of ranges) this.code.call(nothing, 'addFreeRange', zoneType(name), start, end);
    }
  }

  perform({ op, as }: Call, operands: Operand[]): Value | typeof SKIPPED {
    const [first, second] = operands as number[];
    switch (op) {
      case 'orderForSize':
        return first === 0 ? SKIPPED : judgeOrderForSize(this.code, first);
      case 'buddyOf':
      case 'mergedPfn':
        return second >= ORDERS.length || first % 2 ** second !== 0 || first >= 2 ** 30
          ? SKIPPED
          : judgePairing(this.code, op, first, second);
      case 'freeBlock':
        return void this.freeBlock(first, second ?? this.lastOrder.get(first) ?? 0);
      default:
        if (!this.zones.has(first)) return SKIPPED;
        return op === 'allocBlock' ? this.allocBlock(first, second, as) : this.freeBlockCounts(first);
    }
  }

  private framesOf(zone: ZoneType): FreeFrames {
    const frames = this.zones.get(zone);
    if (!frames) throw new RangeError(`No zone of type ${zone}`);
    return frames;
  }

  zoneFreePages(zone: ZoneType): number {
    return this.framesOf(zone).pages;
  }

  hasBlock(zone: ZoneType, order: Order): boolean {
    return this.framesOf(zone).hasBlock(order);
  }

  allocBlock(zone: ZoneType, order: Order, name?: string): Pfn | null {
    this.bootOnce();
    const frames = this.framesOf(zone);
    const pfn = this.code.call(integerOrNull, 'allocBlock', zone, order);
    if (pfn === null && !frames.hasBlock(order)) return null;

    const smallest = ORDERS.find((each) => each >= order && frames.count(each) > 0);
    const fail = (
      rule: 'block-is-free' | 'smallest-fit' | 'fail-only-when-empty',
      message: string,
    ): never => {
      const yours = pfn === null ? [] : [segmentOf({ pfn, order: Math.min(order, 20) }, 'bad')];
      const fits = frames.blocks().filter((block) => block.order === smallest);
      const rows = {
        before: zoneSegments(frames, this.live.values()),
        expected: fits.map((block) => segmentOf({ ...block, name: 'from here' }, 'free')),
        yours,
      };
      throw rulebook.broken(rule, message, { figures: [zoneStrip(frames, rows, pfn ?? fits[0].pfn)] });
    };
    if (pfn === null)
      return fail(
        'fail-only-when-empty',
        `allocBlock returned null, but a block of order ${smallest} is free.`,
      );
    if (pfn % 2 ** order !== 0)
      fail(
        'block-is-free',
        `Frame ${pfn} is not a multiple of ${2 ** order}, so no block of order ${order} starts there.`,
      );
    if (!frames.isFree(pfn, order))
      fail('block-is-free', `The block at frame ${pfn} ${this.whyNotFree(frames, pfn, order)}.`);
    const source = frames.orderAround(pfn);
    if (source !== smallest)
      fail(
        'smallest-fit',
        `You cut into a free block of order ${source}, though one of order ${smallest} was free.`,
      );

    frames.change(pfn, pfn + 2 ** order, -1);
    this.live.set(pfn, { pfn, order, name });
    this.computer.witness?.taken(pfn, 2 ** order);
    this.lastOrder.set(pfn, order);
    this.everAllocated.add(`${pfn} ${order}`);
    this.change = { kind: 'alloc', pfn, order };
    return pfn;
  }

  private whyNotFree({ zone }: FreeFrames, pfn: Pfn, order: Order): string {
    if (order >= ORDERS.length) return 'is larger than MAX_PAGE_ORDER allows';
    const holder = this.computer.zoneHolding(pfn, 2 ** order);
    if (!holder) return 'is not all usable memory of one zone';
    return holder === zone
      ? 'overlaps a block that is still allocated'
      : `lies in ZONE_${holder.name}, not ZONE_${zone.name}`;
  }

  freeBlock(pfn: Pfn, order: Order): void {
    this.bootOnce();
    const block = this.live.get(pfn);
    const zone = this.computer.zoneHolding(pfn);
    if (zone && block?.order === order) {
      this.code.call(nothing, 'freeBlock', pfn, order);
      this.live.delete(pfn);
      this.computer.witness?.freed(pfn);
      this.frees++;
      this.framesOf(zone.type).change(pfn, pfn + 2 ** order, 1);
      this.change = { kind: 'free', pfn, order };
      return;
    }
    if (!this.code.endsInBug('freeBlock', pfn, order)) {
      const truth = block
        ? `The block at frame ${pfn} has order ${block.order}, not ${order}`
        : `No allocated block starts at frame ${pfn}`;
      throw rulebook.broken('bad-free', `${truth}, but freeBlock returned without a BUG().`, {
        misconception: block && 'order-unchecked',
      });
    }
    this.change = { kind: 'bad free', pfn, order };
  }

  freeBlockCounts(zone: ZoneType): number[] {
    this.bootOnce();
    const { computer, code, change } = this;
    const frames = this.framesOf(zone);
    const counts = code.call(integers, 'freeBlockCounts', zone);
    if (counts.length !== ORDERS.length) {
      throw rulebook.broken(
        'counts',
        `freeBlockCounts returned ${counted(counts.length, 'number')}. There are ${ORDERS.length} orders.`,
      );
    }
    if (counts.every((count, order) => count === frames.count(order))) return counts;
    throw wrongState(
      { computer, code, frames, change, frees: this.frees, live: [...this.live.values()] },
      counts,
    );
  }

  draw(): Figure[] {
    const focus = this.change.kind === 'boot' ? 0 : this.change.pfn;
    return [...this.zones.values()]
      .filter(({ zone }) => zone.managedPages > 0)
      .map((frames) => zoneStrip(frames, { blocks: zoneSegments(frames, this.live.values()) }, focus));
  }
}
