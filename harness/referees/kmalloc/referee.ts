import {
  __GFP_COMP,
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_HIGHMEM,
  __GFP_NOWARN,
  __GFP_ZERO,
  KMALLOC_MAX_CACHE_SIZE,
  KMALLOC_MAX_SIZE,
  PAGE_SIZE,
  ZERO_SIZE_PTR,
  type Gfp,
  type VirtAddr,
} from '../../kernel';
import type { Below, ByteSource } from '../../layers/contracts';
import { ObjectStandIn } from '../../layers/object-stand-in';
import { pagesFor } from '../../layers/pages-for';
import { namesSeveralZones } from '../../layers/zone-access';
import type { Computer } from '../../machine/computer';
import type { Code, Services } from '../../referee/code';
import { counted } from '../../referee/counted';
import { SKIPPED, type Operand, type Referee, type Value } from '../../referee/exercise';
import { table, type Figure } from '../../referee/figure';
import { memoryServices } from '../../referee/memory-services';
import { PageAccount, type HeldPages } from '../../referee/page-account';
import { Requests } from '../../referee/requests';
import { addressOrNull, hex, integer, nothing } from '../../referee/returns';
import { formatGfp } from '../../scenario/gfp-names';
import type { Call } from '../../scenario/scenario';
import { choiceFigure, choices, describeChoice, isTightest, judgeSizeClass, type Choice } from './fit';
import { ObjectAccount, type HeldObject } from './object-account';
import { rulebook } from './rules';

interface Block extends Choice {
  address: VirtAddr;
  physical: number;
}

interface LiveBlock extends Block {
  name?: string;
  size: number;
}

/** Flags that a design may add or drop on the way down. __GFP_DMA has a rule of its own. */
const FREE_FLAGS = __GFP_ZERO | __GFP_COMP | __GFP_NOWARN | __GFP_DMA;
const STRIPPED = __GFP_HIGHMEM | __GFP_DMA32;

export class KmallocReferee implements Referee, ByteSource {
  readonly services: Services;
  readonly live = new Map<VirtAddr, LiveBlock>();
  /** Where each address that has been freed had come from. */
  readonly freed = new Map<VirtAddr, Choice['from']>();
  frees = 0;
  private readonly requests = new Requests();
  private readonly pages: PageAccount;
  private readonly objects: ObjectAccount;
  private readonly choices: Choice[];
  /** What the running kmalloc was asked for. */
  private asked?: { size: number; gfp: Gfp };
  /** What the running kfree was given. It may be cleared or poisoned on its way back. */
  private freeing?: Block;

  constructor(
    readonly computer: Computer,
    private readonly code: Code,
    below: Below,
  ) {
    const pages = pagesFor('kmalloc', computer, below.pages);
    this.choices = choices(computer.layout);
    this.pages = new PageAccount(pages, this.requests, (gfp, order) =>
      this.judgeRequest({ bytes: PAGE_SIZE * 2 ** order, from: 'pages' }, gfp, (gfp & __GFP_DMA) !== 0),
    );
    this.objects = new ObjectAccount(
      computer,
      below.objects ?? new ObjectStandIn(computer, pages),
      this.requests,
      (cache, gfp) => this.judgeRequest({ bytes: cache.objectSize, from: 'cache' }, gfp, cache.dma),
    );
    const owns = (physical: number, length: number): boolean =>
      [...this.fresh(), this.freeing].some(
        (b) => b && physical >= b.physical && physical + length <= b.physical + b.bytes,
      );
    this.services = {
      ...memoryServices(computer, code, owns),
      ...this.pages.services,
      ...this.objects.services,
    };
  }

  perform({ op, as, failAt }: Call, [first, second]: Operand[]): Value | typeof SKIPPED {
    if (op === 'sizeClass')
      return first === 0 ? SKIPPED : judgeSizeClass(this.code, this.computer.layout, Number(first));
    const address = first === 0 ? null : BigInt(first);
    if (op === 'kfree') return void this.kfree(address);
    if (op === 'ksize') return this.ksize(address);
    return namesSeveralZones(Number(second))
      ? SKIPPED
      : this.kmalloc(Number(first), Number(second), { op, as, failAt });
  }

  private begin(failAt?: number): void {
    this.requests.begin(failAt);
    this.pages.begin();
    this.objects.begin();
  }

  private blocksOf(objects: Iterable<HeldObject>, pages: Iterable<HeldPages>): Block[] {
    const blocks: Block[] = [];
    for (const { address, physical, cache } of objects)
      blocks.push({ address, physical, bytes: cache.objectSize, from: 'cache' });
    for (const { pfn, order } of pages) {
      const physical = pfn * PAGE_SIZE;
      blocks.push({
        address: this.computer.linearAddress(physical),
        physical,
        bytes: PAGE_SIZE << order,
        from: 'pages',
      });
    }
    return blocks;
  }

  private fresh(): Block[] {
    return this.blocksOf(this.objects.fresh, this.pages.fresh);
  }

  /** Checks that the call took no block but `kept`, and gave back none but `freed`. */
  private judgeBalance(kept?: VirtAddr | null, freed?: VirtAddr): void {
    const lost = this.fresh().find(({ address }) => address !== kept);
    if (lost) {
      const ending = kept ? `returned ${hex(kept)} instead` : 'neither returned nor freed it';
      throw rulebook.broken(
        'one-block',
        `You took ${hex(lost.address)} from ${describeChoice(lost)}, and ${ending}.`,
      );
    }
    const stolen = this.blocksOf(this.objects.returned, this.pages.returned).find(
      ({ address }) => address !== freed,
    );
    if (stolen)
      throw rulebook.broken('frees', `You freed the block at ${hex(stolen.address)}, which is still in use.`);
  }

  private judgeRequest(choice: Choice, gfp: Gfp, isDma: boolean): void {
    if (!this.asked)
      throw rulebook.broken('one-block', 'You asked for memory in a call that allocates nothing.');
    const { size, gfp: mask } = this.asked;
    if (size === 0)
      throw rulebook.broken('zero-size', `For 0 bytes you asked for a block from ${describeChoice(choice)}.`);
    if (size > KMALLOC_MAX_SIZE)
      throw rulebook.broken(
        'maximum',
        `${counted(size, 'byte')} is too much, yet you asked for ${describeChoice(choice)}.`,
      );
    if (!isTightest(this.choices, choice, size)) {
      const isCountAsOrder =
        choice.from === 'pages' &&
        size > KMALLOC_MAX_CACHE_SIZE &&
        choice.bytes === PAGE_SIZE * 2 ** Math.ceil(size / PAGE_SIZE);
      const rule = size > KMALLOC_MAX_CACHE_SIZE ? 'large-from-pages' : 'small-from-cache';
      const violation = rulebook.broken(
        rule,
        `For ${counted(size, 'byte')} you asked for a block from ${describeChoice(choice)}.`,
        {
          figures: [choiceFigure(this.choices, size, choice)],
          misconception: isCountAsOrder && 'pages-as-order',
        },
      );
      // A block that is too large is wasteful, but harms nothing else.
      if (choice.bytes < size || choice.bytes > KMALLOC_MAX_SIZE) throw violation;
      this.code.object(violation);
    }
    if (isDma !== ((mask & __GFP_DMA) !== 0)) {
      const source = `${isDma ? 'DMA' : 'ordinary'} ${choice.from === 'cache' ? 'cache' : 'pages'}`;
      this.code.object(
        rulebook.broken('dma', `The mask was ${formatGfp(mask)}, but you asked the ${source}.`),
      );
    }
    if ((gfp & ~FREE_FLAGS) !== (mask & ~FREE_FLAGS & ~STRIPPED)) {
      throw rulebook.broken(
        'passes-flags',
        `The caller's mask was ${formatGfp(mask)}, and you passed down ${formatGfp(gfp)}.`,
        {
          misconception: (gfp & mask & __GFP_HIGHMEM) !== 0 && 'highmem-passed-on',
        },
      );
    }
  }

  kmalloc(size: number, gfp: Gfp, { op = 'kmalloc', as, failAt }: Partial<Call> = {}): VirtAddr | null {
    this.begin(failAt);
    this.asked = { size, gfp };
    const address = this.code.call(addressOrNull, op, size, gfp);
    this.asked = undefined;
    this.judgeBalance(address);
    const shown = (): string => (address === null ? 'null' : hex(address));
    if (size === 0) {
      if (address === ZERO_SIZE_PTR) return address;
      throw rulebook.broken('zero-size', `For 0 bytes ${op} returned ${shown()}, not ZERO_SIZE_PTR.`);
    }
    if (address === null) {
      if (size > KMALLOC_MAX_SIZE || this.requests.refused) return null;
      throw rulebook.broken(
        'fail-only-when-refused',
        `${op} returned null for ${counted(size, 'byte')}, though nothing had been refused.`,
        {
          figures: [choiceFigure(this.choices, size)],
        },
      );
    }
    const [block] = this.fresh();
    if (!block) {
      throw rulebook.broken(
        size > KMALLOC_MAX_SIZE ? 'maximum' : 'one-block',
        `${op} returned ${shown()}, but took no block from the layers below.`,
      );
    }
    const junkAt =
      op === 'kzalloc' || gfp & __GFP_ZERO
        ? this.computer.ram.firstNonZero(block.physical, block.bytes)
        : undefined;
    if (junkAt !== undefined) {
      throw rulebook.broken('zeroed', `Byte ${junkAt} of the ${block.bytes} in the block is not zero.`, {
        misconception: junkAt === size && 'slack-not-zeroed',
      });
    }
    this.live.set(address, { ...block, size, name: as });
    return address;
  }

  kfree(address: VirtAddr | null): void {
    this.begin();
    const block = address === null ? undefined : this.live.get(address);
    if (address === null || address === ZERO_SIZE_PTR) {
      if (this.code.endsInBug('kfree', address)) {
        throw rulebook.broken(
          'zero-size',
          `kfree(${address === null ? 'null' : 'ZERO_SIZE_PTR'}) ended in BUG().`,
        );
      }
    } else if (block) {
      this.freeing = block;
      this.code.call(nothing, 'kfree', address);
      this.freeing = undefined;
      if (this.objects.held.has(address) || this.pages.startingAt(block.physical / PAGE_SIZE)) {
        throw rulebook.broken(
          'frees',
          `The block at ${hex(address)} did not go back to ${describeChoice(block)}.`,
        );
      }
      this.live.delete(address);
      this.freed.set(address, block.from);
      this.frees++;
    } else if (!this.code.endsInBug('kfree', address)) {
      const [freed] = this.pages.returned;
      const isInterior =
        freed && address >> 12n === this.computer.linearAddress(freed.pfn * PAGE_SIZE) >> 12n;
      throw rulebook.broken(
        'bad-free',
        `No live block starts at ${hex(address)}, but kfree returned without a BUG().`,
        {
          misconception: isInterior && 'interior-pointer',
        },
      );
    }
    this.judgeBalance(undefined, block?.address);
  }

  private ksize(address: VirtAddr | null): number | typeof SKIPPED {
    const isNothing = address === null || address === ZERO_SIZE_PTR;
    const block = isNothing ? undefined : this.live.get(address);
    if (!isNothing && !block) return SKIPPED;
    this.begin();
    const answer = this.code.call(integer, 'ksize', address);
    this.judgeBalance();
    if (answer === (block?.bytes ?? 0)) return answer;
    if (!block) throw rulebook.broken('zero-size', `There is no block, but ksize said ${answer}.`);
    throw rulebook.broken(
      'ksize',
      `The block came from ${describeChoice(block)} and has ${counted(block.bytes, 'byte')}, but ksize said ${answer}.`,
    );
  }

  draw(): Figure[] {
    const recent = [...this.live.values()].slice(-6);
    const rows = recent.map((block) => [
      block.name ?? '',
      hex(block.address),
      block.size,
      block.bytes,
      describeChoice(block),
    ]);
    const title =
      this.live.size > recent.length ? `The newest of ${this.live.size} live blocks` : 'Live blocks';
    return rows.length === 0 ? [] : [table(title, ['name', 'address', 'asked', 'bytes', 'from'], rows)];
  }
}
