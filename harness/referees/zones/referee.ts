import {
  __GFP_HIGHMEM,
  __GFP_ZERO,
  type Gfp,
  MAX_PAGE_ORDER,
  type Order,
  PAGE_SIZE,
  type Pfn,
  type ZoneType,
} from '../../kernel';
import type { Wire } from '../../kernel/host';
import { BlockStandIn } from '../../layers/block-stand-in';
import type { Below, BlockSource, PageSource } from '../../layers/contracts';
import { namesSeveralZones } from '../../layers/zone-access';
import type { Computer } from '../../machine/computer';
import { JUNK_BYTE } from '../../machine/ram';
import type { Call } from '../../scenario/scenario';
import { wholeNumber } from '../../referee/arguments';
import { asPage, type Code, type Services } from '../../referee/code';
import { common, KernelBug, Panic } from '../../referee/common-rules';
import { type Operand, type Referee, SKIPPED, type Value } from '../../referee/exercise';
import { type Figure, table } from '../../referee/figure';
import { type HeldBlock, HeldBlocks } from '../../referee/held-blocks';
import { memoryServices } from '../../referee/memory-services';
import { addressOrNull, hex, nothing, pageOrNull } from '../../referee/returns';
import { Attempt } from './attempt';
import {
  judgeGfpZone,
  judgeInvalidMask,
  judgeMinWatermark,
  judgeWatermarkOk,
  judgeZonelist,
} from './queries';
import { type Kind, KINDS, Reclaimer } from './reclaimer';
import { type Room, survey } from './room';
import { rulebook } from './rules';

export interface TakenBlock extends HeldBlock {
  zone: ZoneType;
  /** The zones just before it was taken. */
  rooms: Room[];
}

export class ZonesReferee implements Referee, PageSource {
  readonly services: Services;
  private readonly standIn: BlockStandIn;
  readonly blocks: BlockSource;
  readonly reclaimer: Reclaimer;
  readonly held = new HeldBlocks<TakenBlock>();
  readonly lastOrder = new Map<Pfn, Order>();
  /** Set while an allocating function runs. */
  private attempt?: Attempt;

  constructor(
    readonly computer: Computer,
    private readonly code: Code,
    below: Below,
  ) {
    this.standIn = new BlockStandIn(computer);
    this.blocks = below.blocks ?? this.standIn;
    this.reclaimer = new Reclaimer(this.standIn);
    const isFresh = (physical: number): boolean => {
      const block = this.held.containing(Math.floor(physical / PAGE_SIZE));
      return block !== undefined && (this.held.fresh.has(block) || block.pfn === this.freeing);
    };
    this.services = {
      ...memoryServices(computer, code, isFresh),
      ...this.buddyServices(),
      ...this.reclaimServices(),
    };
  }

  /** The block that the running freePages was given. It may be cleared or poisoned on its way back. */
  private freeing?: Pfn;

  private configured(value: Wire, caller: string): ZoneType {
    const type = wholeNumber(value, `${caller}'s zone`);
    if (!this.computer.zone(type))
      throw new KernelBug(`${caller} was given zone ${type}, which this machine does not configure`);
    return type;
  }

  private allocating(caller: string): Attempt {
    if (this.attempt) return this.attempt;
    throw common.broken('kernel-api', `${caller}() belongs in a valid allocation, and this call is not one.`);
  }

  private buddyServices(): Services {
    return {
      zoneFreePages: (zone) => this.blocks.zoneFreePages(this.configured(zone, 'zoneFreePages')),
      allocBlock: (type, size) => {
        const [zone, order] = [this.configured(type, 'allocBlock'), wholeNumber(size, "allocBlock's order")];
        const rooms = this.attempt?.survey() ?? [];
        const pfn = this.blocks.allocBlock(zone, order);
        if (pfn === null) return null;
        this.computer.ram.fill(pfn * PAGE_SIZE, JUNK_BYTE, PAGE_SIZE << order);
        this.held.add({ pfn, order, zone, rooms });
        return pfn;
      },
      freeBlock: (frame, size) => {
        const [pfn, order] = [
          wholeNumber(frame, "freeBlock's frame"),
          wholeNumber(size, "freeBlock's order"),
        ];
        this.held.remove(pfn, order, 'freeBlock');
        return void this.blocks.freeBlock(pfn, order);
      },
    };
  }

  private reclaimServices(): Services {
    return {
      wakeKswapd: () => void this.allocating('wakeKswapd').wakeKswapd(),
      reclaimPages: (kind) => {
        if (kind === 'process' || !KINDS.includes(kind as Kind)) {
          throw common.broken('kernel-api', "reclaimPages takes 'clean', 'swap' or 'files'.");
        }
        return this.allocating('reclaimPages').reclaim(kind as Kind);
      },
      outOfMemory: () => {
        if (this.allocating('outOfMemory').reclaim('process') === 0)
          throw new Panic('No process is left to kill');
        return undefined;
      },
    };
  }

  perform({ op }: Call, operands: Operand[]): Value | typeof SKIPPED {
    const { computer, code, held } = this;
    const [first, second, third, fourth] = operands as number[];
    held.begin();
    switch (op) {
      case 'gfpZone':
        return this.keepingNothing(judgeGfpZone(computer, code, first));
      case 'allocPages':
      case 'allocPage':
      case 'getFreePages':
      case 'getFreePage':
        return this.allocate(op, first, second ?? 0);
      case 'freePages':
        return computer.zoneHolding(first)
          ? void this.freePages(first, second ?? this.lastOrder.get(first) ?? 0)
          : SKIPPED;
      case 'pageAddress':
        return computer.zoneHolding(first) ? this.pageAddress(first) : SKIPPED;
      case 'kmap':
        return computer.zoneHolding(first) ? computer.kmap(first) : SKIPPED;
      case 'kunmap':
        return void computer.kunmap(first);
    }
    const zone = computer.zone(first);
    if (!zone) return SKIPPED;
    switch (op) {
      case 'zonelist':
        return this.keepingNothing(judgeZonelist(computer, code, first));
      case 'minWatermark':
        return this.keepingNothing(judgeMinWatermark(code, zone, second));
      case 'watermarkOk': {
        if (!computer.zone(fourth) || fourth < first || second > MAX_PAGE_ORDER) return SKIPPED;
        const free = this.blocks.zoneFreePages(first);
        return this.keepingNothing(
          judgeWatermarkOk(code, { zone, order: second, mark: third, highest: fourth, free }),
        );
      }
      case 'setFree':
        return void this.standIn.setFree(first, second);
      case 'fragment':
        return void (this.standIn.largestOrder[first] = Math.min(second, MAX_PAGE_ORDER));
      default:
        return void this.reclaimer.add({ zone: first, kind: KINDS[second], pages: third });
    }
  }

  /** Checks that the call neither took nor gave back any block but `kept`. */
  private keepingNothing<T>(result: T, kept?: TakenBlock): T {
    const lost = [...this.held.fresh].find((block) => block !== kept);
    if (lost)
      throw rulebook.broken(
        'one-block',
        `You took frame ${lost.pfn} from allocBlock, and neither returned nor freed it.`,
      );
    const [stolen] = this.held.returned;
    if (stolen)
      throw rulebook.broken('frees', `You freed the block at frame ${stolen.pfn}, which is still in use.`);
    return result;
  }

  allocPages(gfp: Gfp, order: Order): Pfn | null {
    this.held.begin();
    const pfn = this.allocate('allocPages', gfp, order);
    return typeof pfn === 'number' ? pfn : null;
  }

  private allocate(name: string, mask: Gfp, order: Order): Pfn | null | undefined | typeof SKIPPED {
    const { computer, code, held } = this;
    const wantsAddress = name.startsWith('get');
    const gfp = wantsAddress ? mask & ~__GFP_HIGHMEM : mask;
    // Whether the flag is stripped before or after the mask is checked is left open.
    if (namesSeveralZones(mask) && !namesSeveralZones(gfp)) return SKIPPED;
    if (namesSeveralZones(gfp))
      return order > MAX_PAGE_ORDER
        ? SKIPPED
        : this.keepingNothing(judgeInvalidMask(code, name, mask, order));

    const kmapsBefore = this.kmapCount();
    const attempt = new Attempt(gfp, order, () => survey(computer, this.blocks, gfp, order), this.reclaimer);
    this.attempt = attempt;
    const pfn = wantsAddress
      ? this.callForAddress(name, mask, order)
      : code.call(pageOrNull, name, ...(name.endsWith('s') ? [mask, order] : [mask]));
    this.attempt = undefined;

    const block = pfn === null ? undefined : held.startingAt(pfn);
    if (pfn !== null && (!block || !held.fresh.has(block) || block.order !== order)) {
      throw rulebook.broken(
        'one-block',
        `You returned frame ${pfn}, but allocBlock did not give this call a block of order ${order} there.`,
      );
    }
    this.keepingNothing(pfn, block);
    if (block) attempt.succeeded(block.zone, block.rooms);
    else attempt.failed();
    if (block && gfp & __GFP_ZERO) this.judgeZeroed(block);
    if (this.kmapCount() !== kmapsBefore)
      throw rulebook.broken('kunmap', 'The call did not kunmap exactly what it kmapped.');
    if (block) this.lastOrder.set(block.pfn, order);
    return pfn;
  }

  private kmapCount(): number {
    return [...this.computer.kmaps.values()].reduce((sum, { count }) => sum + count, 0);
  }

  private callForAddress(name: string, mask: Gfp, order: Order): Pfn | null {
    const address = this.code.call(addressOrNull, name, ...(name.endsWith('s') ? [mask, order] : [mask]));
    const [block] = this.held.fresh;
    if (block && this.computer.isHighmem(block.pfn)) {
      throw rulebook.broken('has-address', `${name} took frame ${block.pfn}, which is high memory.`, {
        misconception: (mask & __GFP_HIGHMEM) !== 0 && 'highmem-passed-on',
      });
    }
    if (address === null) return null;
    const physical = this.computer.linearToPhysical(address);
    if (physical !== undefined && this.held.startingAt(physical / PAGE_SIZE)) return physical / PAGE_SIZE;
    throw rulebook.broken(
      'has-address',
      `${name} returned ${hex(address)}, which is not the address of a block that it took.`,
    );
  }

  private judgeZeroed({ pfn, order }: HeldBlock): void {
    const junkAt = this.computer.ram.firstNonZero(pfn * PAGE_SIZE, PAGE_SIZE << order);
    if (junkAt === undefined) return;
    throw rulebook.broken(
      'zeroed',
      `Byte ${junkAt} of the ${PAGE_SIZE << order} in the block at frame ${pfn} is not zero.`,
      {
        misconception: junkAt === PAGE_SIZE && 'first-page-only',
      },
    );
  }

  freePages(pfn: Pfn, order: Order): void {
    const { code, held } = this;
    held.begin();
    if (held.startingAt(pfn)?.order !== order) {
      if (code.endsInBug('freePages', asPage(pfn), order)) return this.keepingNothing(undefined);
      throw rulebook.broken(
        'frees',
        `No block of order ${order} is allocated at frame ${pfn}, but freePages returned without a BUG().`,
      );
    }
    this.freeing = pfn;
    code.call(nothing, 'freePages', asPage(pfn), order);
    this.freeing = undefined;
    if (held.startingAt(pfn))
      throw rulebook.broken('frees', `The block at frame ${pfn} did not go back to the buddy allocator.`);
    held.returned = held.returned.filter((block) => block.pfn !== pfn);
    this.keepingNothing(undefined);
  }

  private pageAddress(pfn: Pfn): bigint | null {
    const { computer } = this;
    const isHigh = computer.isHighmem(pfn);
    const expected = isHigh ? computer.kmapAddress(pfn) : computer.linearAddress(pfn * PAGE_SIZE);
    const address = this.code.call(addressOrNull, 'pageAddress', asPage(pfn));
    if (address === expected) return this.keepingNothing(address);
    const where = !isHigh
      ? 'low memory'
      : expected === null
        ? 'high memory and is not kmapped'
        : 'high memory and is kmapped';
    const show = (value: bigint | null): string => (value === null ? 'null' : hex(value));
    throw rulebook.broken(
      'page-address',
      `Frame ${pfn} is ${where}, so its address is ${show(expected)}, not ${show(address)}.`,
    );
  }

  draw(): Figure[] {
    const rows = this.computer.layout.zones
      .filter((zone) => zone.managedPages > 0)
      .map(({ name, type, low, min }) => [
        name,
        this.blocks.zoneFreePages(type),
        low,
        min,
        this.reclaimer.describe(type),
      ]);
    return [table('Zones', ['zone', 'free', 'low', 'min', 'reclaimable'], rows.reverse())];
  }
}
