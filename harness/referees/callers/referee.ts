/** Judges a caller of the allocators by what its requests make happen, and never by their masks. */
import { PAGE_SIZE, type Pfn, type VirtAddr } from '../../kernel';
import type { Computer } from '../../machine/computer';
import type { Code, Services } from '../../referee/code';
import { counted } from '../../referee/counted';
import { type Operand, type Referee, SKIPPED, type Value } from '../../referee/exercise';
import { type Figure, table } from '../../referee/figure';
import { memoryServices } from '../../referee/memory-services';
import {
  address as anAddress,
  addressOrNull,
  boolean,
  hex,
  nothing,
  pageOrNull,
} from '../../referee/returns';
import type { Call } from '../../scenario/scenario';
import { type Context, CONTEXTS, objectionTo } from './contexts';
import { type Block, LEVELS, Memory, PLENTY } from './memory';
import { rulebook } from './rules';

export const MOST_BYTES: Record<string, number | undefined> = {
  ...Object.fromEntries(Object.keys(CONTEXTS).map((op) => [op, PAGE_SIZE])),
  deviceBuffer: 16 * PAGE_SIZE,
  allocTable: 2 ** 23,
};
export const [MOST_RINGS, LOG_BYTES] = [8, 16 * PAGE_SIZE];
const FREED_BY: Record<string, string | undefined> = {
  deviceBuffer: 'freeDeviceBuffer',
  allocTable: 'freeTable',
};

interface Buffer {
  block: Block;
  size: number;
  freedBy: string;
}

export class CallersReferee implements Referee {
  readonly services: Services;
  readonly memory: Memory;
  readonly buffers = new Map<VirtAddr, Buffer>();
  /** What the open device holds. */
  device?: Block[];
  private context: Context = 'process';
  private before = new Set<Block>();

  constructor(
    readonly computer: Computer,
    private readonly code: Code,
  ) {
    this.memory = new Memory(computer, (event, request) => {
      const objection = objectionTo(event, request, this.context);
      if (objection) throw objection;
    });
    const owns = (physical: number, length: number): boolean =>
      [...this.memory.held].some(
        ({ frames, bytes }) =>
          frames && physical >= frames.pfn * PAGE_SIZE && physical + length <= frames.pfn * PAGE_SIZE + bytes,
      );
    const access = memoryServices(computer, code, owns);
    this.services = {
      ...access,
      ...this.memory.services,
      memset: (start, byte, length) =>
        typeof start === 'bigint' &&
        Number.isSafeInteger(length) &&
        this.memory.holding(start, Number(length))?.from === 'vmalloc'
          ? undefined
          : access.memset(start, byte, length),
    };
  }

  perform({ op, failAt }: Call, operands: Operand[]): Value | typeof SKIPPED {
    const [first, second] = operands.map(Number);
    this.memory.begin(failAt);
    this.context = CONTEXTS[op] ?? 'process';
    this.before = new Set(this.memory.held);
    if (op === 'memory') return void (this.memory.level = first);
    if (op === 'fragment') return void (this.memory.largestOrder = first);
    if (op.startsWith('free')) return this.free(op, BigInt(operands[0]));
    if (op.endsWith('Page')) return this.page(op);
    if (op === 'openDevice')
      return this.device || first < 1 || first > MOST_RINGS ? SKIPPED : this.open(first);
    if (op === 'closeDevice') return this.close();
    const isAllowed =
      first > 0 && first <= (MOST_BYTES[op] ?? 0) && (op !== 'deviceBuffer' || [24, 32, 64].includes(second));
    return isAllowed ? this.buffer(op, first, second) : SKIPPED;
  }

  /** What is held now must be what was held before, with `kept` and without `freed`. */
  private judgeBalance(rule: 'no-leak' | 'undoes', what: string, kept: Block[], freed: Block[] = []): void {
    const { held } = this.memory;
    const lost = [...held].find((block) =>
      this.before.has(block) ? freed.includes(block) : !kept.includes(block),
    );
    const stolen = [...this.before].find((block) => !held.has(block) && !freed.includes(block));
    const describe = ({ bytes, from }: Block): string => `a block of ${counted(bytes, 'byte')} from ${from}`;
    if (lost)
      throw rulebook.broken(
        rule,
        `${what}, but ${describe(lost)} is still allocated. Nothing will ever free it: Linux's kmemleak would list it as an unreferenced object.`,
      );
    if (stolen)
      throw rulebook.broken(rule, `${what}, but it freed ${describe(stolen)} that is still in use.`);
  }

  private judgeFailure(op: string, isExcused: boolean): void {
    const { level, wasUnlucky } = this.memory;
    if (wasUnlucky || isExcused || (this.context === 'spinlock' && level !== PLENTY)) return;
    if (level === PLENTY && op === 'allocTable')
      throw rulebook.broken(
        'large-table',
        'allocTable returned null with plenty of memory free. Must its frames be side by side?',
      );
    const missed =
      level === PLENTY
        ? 'there is plenty of memory'
        : this.context === 'interrupt'
          ? 'the emergency reserve is there for just this, and the packet is lost'
          : 'it could have waited while clean pages were reclaimed';
    throw rulebook.broken('succeeds', `${op} failed, though ${missed}.`);
  }

  private freshBlock(op: string, address: VirtAddr, size: number): Block {
    const block = this.memory.holding(address, size);
    if (block && !this.before.has(block)) return block;
    throw rulebook.broken(
      'buffer',
      `${op} gave ${hex(address)}, but no new block holds ${counted(size, 'byte')} there. Its user will overwrite someone else's memory.`,
    );
  }

  private judgeReach(address: VirtAddr, size: number, bits: number): void {
    const physical = this.computer.linearToPhysical(address);
    if (physical === undefined)
      throw rulebook.broken(
        'device-reach',
        `${hex(address)} is vmalloc's. A device has no page tables: it reads on in physical memory, into frames that belong to others.`,
      );
    if (physical + size > 2 ** bits)
      throw rulebook.broken(
        'device-reach',
        `The buffer is at physical address ${hex(physical)}. A device with ${bits} address bits drops the upper ones, and reads whatever is at ${hex(physical % 2 ** bits)}.`,
      );
  }

  private buffer(op: string, size: number, bits: number): VirtAddr | null {
    const isForDevice = op === 'deviceBuffer';
    const address = this.code.call(addressOrNull, op, ...(isForDevice ? [size, bits] : [size]));
    if (address === null) {
      this.judgeBalance('no-leak', `${op} returned null`, []);
      this.judgeFailure(op, isForDevice && size > PAGE_SIZE * 2 ** this.memory.largestOrder);
      return null;
    }
    const block = this.freshBlock(op, address, size);
    if (isForDevice) this.judgeReach(address, size, bits);
    this.judgeBalance('no-leak', `${op} returned one block`, [block]);
    this.buffers.set(address, { block, size, freedBy: FREED_BY[op] ?? 'freeBuffer' });
    return address;
  }

  private free(op: string, address: VirtAddr): undefined | typeof SKIPPED {
    const buffer = this.buffers.get(address);
    if (buffer?.freedBy !== op) return SKIPPED;
    this.code.call(nothing, op, address, buffer.size);
    this.judgeBalance('no-leak', `${op} returned`, [], [buffer.block]);
    return void this.buffers.delete(address);
  }

  private page(op: string): Pfn | null {
    const { computer, memory } = this;
    const pfn = this.code.call(pageOrNull, op);
    const block = [...memory.held].find(
      (each) => each.from === 'allocPages' && each.frames?.pfn === pfn && !this.before.has(each),
    );
    if (pfn !== null && !block)
      throw rulebook.broken('buffer', `${op} gave frame ${pfn}, which allocPages has not just given it.`);
    this.judgeBalance('no-leak', `${op} returned ${block ? 'one page' : 'null'}`, block ? [block] : []);
    if (pfn === null || !block) return (this.judgeFailure(op, false), null);
    const stale = computer.ram.firstNonZero(pfn * PAGE_SIZE, PAGE_SIZE);
    if (stale !== undefined)
      throw rulebook.broken(
        'no-stale-data',
        `From byte ${stale} on, the process can read what the last owner of frame ${pfn} left there. That may be a password.`,
      );
    if (computer.kmaps.size > 0)
      throw rulebook.broken('no-stale-data', 'A page is still kmapped, and the slots will run out.');
    if (op === 'sharedPage' && block.address === undefined)
      throw rulebook.broken(
        'has-address',
        `Frame ${pfn} is high memory. When the driver next writes to it, pageAddress gives null, and Linux says "NULL pointer dereference".`,
      );
    // The process uses it, and exits.
    memory.release(block);
    return pfn;
  }

  private open(rings: number): boolean {
    const { code } = this;
    if (!code.call(boolean, 'openDevice', rings)) {
      this.judgeBalance('undoes', 'openDevice failed', []);
      this.judgeFailure('openDevice', false);
      return false;
    }
    const places: [VirtAddr, number][] = [[code.call(anAddress, 'logAddress'), LOG_BYTES]];
    for (let ring = 0; ring < rings; ring++)
      places.push([code.call(anAddress, 'ringAddress', ring), PAGE_SIZE]);
    const blocks = places.map(([address, size], i) => {
      const name = i === 0 ? 'logAddress' : `ringAddress(${i - 1})`;
      const block = this.freshBlock(name, address, size);
      if (
        places
          .slice(0, i)
          .some(([other, length]) => other < address + BigInt(size) && address < other + BigInt(length))
      )
        throw rulebook.broken(
          'buffer',
          `${name} gave ${hex(address)}, which overlaps another part of the device.`,
        );
      if (i > 0) this.judgeReach(address, size, 32);
      return block;
    });
    this.judgeBalance('undoes', 'openDevice needs only its log and its rings', blocks);
    this.device = blocks;
    return true;
  }

  private close(): undefined | typeof SKIPPED {
    if (!this.device) return SKIPPED;
    this.code.call(nothing, 'closeDevice');
    this.judgeBalance('undoes', 'closeDevice returned', [], this.device);
    return (this.device = undefined);
  }

  draw(): Figure[] {
    const { story, held, level, largestOrder } = this.memory;
    const place = ({ frames }: Block): string => (frames ? hex(frames.pfn * PAGE_SIZE) : 'scattered');
    const blocks = [...held].slice(-8).map((block) => [block.from, block.bytes, place(block)]);
    return [
      table(
        `Memory is ${LEVELS[level]}, in blocks up to order ${largestOrder}. You hold`,
        ['from', 'bytes', 'physical address'],
        blocks,
      ),
      ...(story.length > 0
        ? [table(`Your requests, in ${this.context} context`, ['request', 'what happened'], story.slice(-10))]
        : []),
    ];
  }
}
