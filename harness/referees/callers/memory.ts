/** The allocators as a caller meets them: what each request does, given how short memory is. */
import {
  __GFP_DIRECT_RECLAIM,
  __GFP_DMA32,
  __GFP_FS,
  __GFP_HIGH,
  __GFP_HIGHMEM,
  __GFP_IO,
  __GFP_MEMALLOC,
  __GFP_NOFAIL,
  __GFP_NOMEMALLOC,
  GFP_KERNEL,
  MAX_PAGE_ORDER,
  PAGE_SIZE,
  ZERO_SIZE_PTR,
  type Gfp,
  type Order,
  type Pfn,
  type VirtAddr,
} from '../../kernel';
import { PageStandIn } from '../../layers/page-stand-in';
import { namesSeveralZones } from '../../layers/zone-access';
import type { Computer } from '../../machine/computer';
import { u64, wholeNumber } from '../../referee/arguments';
import type { Services } from '../../referee/code';
import { KernelBug } from '../../referee/common-rules';
import { Requests } from '../../referee/requests';
import { hex } from '../../referee/returns';
import { formatGfp } from '../../scenario/gfp-names';

export const LEVELS = ['plenty', 'short', 'exhausted'];
export const [PLENTY, SHORT, EXHAUSTED] = [0, 1, 2];

/** What serving a request can involve. */
export type Event = 'sleep' | 'block I/O' | 'file system' | 'reserve' | 'last pages' | 'kill';

export interface Block {
  from: 'kmalloc' | 'allocPages' | 'vmalloc';
  bytes: number;
  /** Absent for high memory. */
  address?: VirtAddr;
  /** Absent for vmalloc, whose frames are scattered. */
  frames?: { pfn: Pfn; order: Order };
}

export class Memory {
  level = PLENTY;
  largestOrder: Order = MAX_PAGE_ORDER;
  readonly held = new Set<Block>();
  /** Each request of the current call, and what came of it. */
  story: [request: string, outcome: string][] = [];
  /** Whether the current call met a refusal that no choice of its own could have avoided. */
  wasUnlucky = false;
  private readonly requests = new Requests();
  private readonly pages: PageStandIn;

  /** `witness` sees each event as it happens, and may throw a Violation. */
  constructor(
    private readonly computer: Computer,
    private readonly witness: (event: Event, request: string) => void,
  ) {
    this.pages = new PageStandIn(computer);
  }

  begin(failAt?: number): void {
    this.requests.begin(failAt);
    this.story = [];
    this.wasUnlucky = this.level === EXHAUSTED;
  }

  /** In the order in which Linux tries them: the reserves before reclaim. */
  private eventsFor(gfp: Gfp): Event[] | undefined {
    if (this.level === PLENTY) return [];
    if (gfp & __GFP_MEMALLOC && !(gfp & __GFP_NOMEMALLOC)) return ['last pages'];
    if (gfp & __GFP_HIGH && this.level === SHORT) return ['reserve'];
    if (!(gfp & __GFP_DIRECT_RECLAIM)) return undefined;
    return [
      'sleep',
      ...(gfp & __GFP_FS ? ['file system' as const] : []),
      ...(gfp & __GFP_IO ? ['block I/O' as const] : []),
    ];
  }

  private serve(request: string, gfp: Gfp, take: () => Block | undefined): Block | undefined {
    const isRefused = this.requests.ask(() => true) === null;
    const events = this.eventsFor(gfp);
    const row: Memory['story'][number] = [request, events?.join(', ') ?? ''];
    this.story.push(row);
    for (const event of events ?? []) this.witness(event, request);
    this.wasUnlucky ||= isRefused;
    const block = events && !isRefused && this.level !== EXHAUSTED ? take() : undefined;
    if (!block && gfp & __GFP_NOFAIL && gfp & __GFP_DIRECT_RECLAIM) this.witness('kill', request);
    row[1] = [row[1], block ? 'served' : 'null'].filter(Boolean).join(', ');
    if (block) this.held.add(block);
    return block;
  }

  private frames(from: Block['from'], gfp: Gfp, order: Order, bytes: number): Block | undefined {
    const { computer } = this;
    if (namesSeveralZones(gfp)) throw new KernelBug(`${from} was given two zone flags`);
    const pfn = order > this.largestOrder ? null : this.pages.allocPages(gfp, order);
    if (pfn === null) return undefined;
    if (from === 'kmalloc') computer.witness?.usedFor(pfn, from);
    const address = computer.isHighmem(pfn) ? undefined : computer.linearAddress(pfn * PAGE_SIZE);
    return { from, bytes, address, frames: { pfn, order } };
  }

  /** The lowest addresses that fit. No frames stand behind them, since nothing here reads a table. */
  private area(bytes: number): Block | undefined {
    const { vmallocStart, vmallocEnd } = this.computer.layout;
    const span = (size: number): bigint => BigInt((Math.ceil(size / PAGE_SIZE) + 1) * PAGE_SIZE);
    const areas = [...this.held].flatMap(({ address = 0n, bytes: size, frames }) =>
      frames ? [] : { address, end: address + span(size) },
    );
    let address = vmallocStart;
    for (const other of areas.sort((a, b) => Number(a.address - b.address)))
      if (address + span(bytes) > other.address) address = other.end;
    const fits = address + span(bytes) <= vmallocEnd;
    this.wasUnlucky ||= !fits && areas.length > 0;
    return fits && bytes > 0 ? { from: 'vmalloc', bytes, address } : undefined;
  }

  holding(address: VirtAddr, bytes: number): Block | undefined {
    return [...this.held].find(
      (block) =>
        block.address !== undefined &&
        block.address <= address &&
        address + BigInt(bytes) <= block.address + BigInt(block.bytes),
    );
  }

  release(block: Block): void {
    this.held.delete(block);
    if (block.frames) this.pages.freePages(block.frames.pfn, block.frames.order);
  }

  private free(name: string, from: Block['from'], place: unknown): undefined {
    if (place === null || (place === ZERO_SIZE_PTR && from === 'kmalloc')) return undefined;
    const address = u64(place as bigint, `${name}'s address`);
    const block = [...this.held].find((each) => each.address === address);
    if (block?.from !== from)
      throw new KernelBug(
        `${name} was given ${hex(address)}, ${block ? `which came from ${block.from}` : 'where no block starts'}`,
      );
    return void this.release(block);
  }

  readonly services: Services = {
    kmalloc: (bytes, mask) => {
      const [size, gfp] = [wholeNumber(bytes, "kmalloc's size"), wholeNumber(mask, "kmalloc's mask")];
      if (size === 0) return ZERO_SIZE_PTR;
      const order = Math.max(0, Math.ceil(Math.log2(size / PAGE_SIZE)));
      const take = (): Block | undefined =>
        this.frames('kmalloc', gfp & ~(__GFP_HIGHMEM | __GFP_DMA32), order, size);
      return this.serve(`kmalloc(${size}, ${formatGfp(gfp)})`, gfp, take)?.address ?? null;
    },
    allocPages: (mask, size) => {
      const [gfp, order] = [wholeNumber(mask, "allocPages' mask"), wholeNumber(size, "allocPages' order")];
      const take = (): Block | undefined => this.frames('allocPages', gfp, order, PAGE_SIZE * 2 ** order);
      return this.serve(`allocPages(${formatGfp(gfp)}, ${order})`, gfp, take)?.frames?.pfn ?? null;
    },
    vmalloc: (bytes) => {
      const size = wholeNumber(bytes, "vmalloc's size");
      // It takes locks that sleep, even when memory is plentiful.
      this.witness('sleep', `vmalloc(${size})`);
      return this.serve(`vmalloc(${size})`, GFP_KERNEL, () => this.area(size))?.address ?? null;
    },
    kfree: (address) => this.free('kfree', 'kmalloc', address),
    vfree: (address) => this.free('vfree', 'vmalloc', address),
    freePages: (pfn, order) => {
      const block = [...this.held].find(
        ({ from, frames }) => from === 'allocPages' && frames?.pfn === pfn && frames?.order === order,
      );
      if (!block)
        throw new KernelBug(
          `freePages: allocPages gave no block of order ${String(order)} at frame ${String(pfn)}`,
        );
      return void this.release(block);
    },
  };
}
