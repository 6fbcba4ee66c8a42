import {
  __GFP_COMP,
  __GFP_DMA,
  __GFP_NOWARN,
  __GFP_ZERO,
  GFP_ZONEMASK,
  KMALLOC_MAX_CACHE_SIZE,
  PAGE_SIZE,
  type Gfp,
  type Order,
  type Pfn,
  type VirtAddr,
} from '../../kernel';
import type { Below, CacheKey, ObjectSource } from '../../layers/contracts';
import { pagesFor } from '../../layers/pages-for';
import type { Computer } from '../../machine/computer';
import { JUNK_BYTE } from '../../machine/ram';
import type { Code, Services } from '../../referee/code';
import { counted } from '../../referee/counted';
import { SKIPPED, type Operand, type Referee, type Value } from '../../referee/exercise';
import type { Figure } from '../../referee/figure';
import { memoryServices } from '../../referee/memory-services';
import { PageAccount } from '../../referee/page-account';
import { Requests } from '../../referee/requests';
import { addressOrNull, hex, integer, nothing } from '../../referee/returns';
import { formatGfp } from '../../scenario/gfp-names';
import type { Call } from '../../scenario/scenario';
import { rulebook } from './rules';
import {
  bytesIn,
  cacheFigure,
  leastCapacity,
  liveObjectIn,
  slabFigure,
  strideOf,
  type Cache,
  type Slab,
} from './slabs';

const MAX_SLAB_ORDER = 3;
const MAX_EMPTY_SLABS = 4;
/** Flags that a design may add or drop on the way down. */
const FREE_FLAGS = __GFP_ZERO | __GFP_COMP | __GFP_NOWARN;

export class SlabReferee implements Referee, ObjectSource {
  readonly services: Services;
  readonly caches = new Map<number, Cache>();
  /** Every address that has ever been an object's. */
  readonly handedOut = new Set<VirtAddr>();
  frees = 0;
  private readonly slabs = new Map<Pfn, Slab>();
  private readonly requests = new Requests();
  private readonly pages: PageAccount;
  /** Set while kmemCacheAlloc runs. */
  private asked?: { cache: Cache; gfp: Gfp };
  private lastUsed?: Cache;

  constructor(
    readonly computer: Computer,
    private readonly code: Code,
    below: Below,
  ) {
    this.pages = new PageAccount(pagesFor('slab', computer, below.pages), this.requests, (gfp, order) =>
      this.judgeRequest(gfp, order),
    );
    this.services = {
      ...memoryServices(computer, code, (...access) => this.owns(...access)),
      ...this.pages.services,
    };
  }

  slabHolding(physical: number): Slab | undefined {
    const block = this.pages.containing(Math.floor(physical / PAGE_SIZE));
    return block && this.slabs.get(block.pfn);
  }

  private owns(physical: number, length: number, access: 'read' | 'write'): boolean {
    const slab = this.slabHolding(physical);
    if (
      slab &&
      access === 'write' &&
      liveObjectIn(slab, physical - slab.pfn * PAGE_SIZE, length) !== undefined
    ) {
      throw rulebook.broken(
        'live-stays',
        `You wrote to ${hex(this.computer.linearAddress(physical))}, inside an object that its owner is using.`,
        {
          figures: [slabFigure(slab)],
        },
      );
    }
    return this.pages.holds(physical);
  }

  perform({ op, as, failAt }: Call, [first, second, third]: Operand[]): Value | typeof SKIPPED {
    if (op === 'kmemCacheCreate') {
      const [size, align] = [Number(first), Number(second)];
      const isValid =
        size >= 8 &&
        size <= KMALLOC_MAX_CACHE_SIZE &&
        align >= 8 &&
        align <= PAGE_SIZE &&
        Number.isInteger(Math.log2(align));
      return isValid ? this.create(size, align, third === 1, as).id : SKIPPED;
    }
    const cache = this.caches.get(Number(first));
    if (!cache) return SKIPPED;
    this.lastUsed = cache;
    if (op === 'kmemCacheAlloc') return this.alloc(cache, Number(second), { as, failAt });
    return op === 'kmemCacheFree' ? void this.free(cache, BigInt(second)) : this.shrink(cache);
  }

  private begin(failAt?: number): void {
    this.requests.begin(failAt);
    this.pages.begin();
  }

  /** Brings the ledger up to date with the slabs that the call took and gave back. Returns the latter. */
  private settle(cache: Cache): Slab[] {
    const gone = this.pages.returned.flatMap(({ pfn }) => this.slabs.get(pfn) ?? []);
    for (const slab of gone) {
      if (slab.live.size > 0) {
        throw rulebook.broken(
          'live-stays',
          `You gave back the slab at frame ${slab.pfn}, which has live objects.`,
          { figures: [slabFigure(slab)] },
        );
      }
      this.slabs.delete(slab.pfn);
      slab.cache.slabs.delete(slab);
    }
    for (const { pfn, order } of this.pages.fresh) {
      const slab: Slab = { cache, pfn, order, live: new Map(), peak: 0 };
      this.slabs.set(pfn, slab);
      cache.slabs.add(slab);
    }
    return gone;
  }

  private create(objectSize: number, align: number, dma: boolean, name?: string): Cache {
    this.begin();
    const id = this.code.call(integer, 'kmemCacheCreate', objectSize, align, dma);
    if (this.caches.has(id))
      throw rulebook.broken('cache-id', `kmemCacheCreate returned ${id}, which an earlier cache has.`);
    const cache: Cache = { id, name, objectSize, align, dma, slabs: new Set(), capacity: [], emptied: 0 };
    this.caches.set(id, (this.lastUsed = cache));
    return cache;
  }

  private judgeRequest(gfp: Gfp, order: Order): void {
    if (!this.asked)
      throw rulebook.broken('cache-id', 'You asked for pages in a call that allocates no object.');
    const { cache, gfp: mask } = this.asked;
    if (order > MAX_SLAB_ORDER || PAGE_SIZE << order < cache.objectSize) {
      throw rulebook.broken(
        'slab-size',
        `For objects of ${counted(cache.objectSize, 'byte')} you asked for a slab of order ${order}.`,
      );
    }
    const wanted = (mask & ~GFP_ZONEMASK) | (cache.dma ? __GFP_DMA : 0);
    if ((gfp & ~FREE_FLAGS) !== (wanted & ~FREE_FLAGS)) {
      throw rulebook.broken('flags', `You passed down ${formatGfp(gfp)}, not ${formatGfp(wanted)}.`);
    }
    if (this.pages.fresh.size > 0)
      throw rulebook.broken('partial-first', 'You asked for a second slab in one call.');
    for (const slab of cache.slabs) {
      const { live, peak, pfn } = slab;
      const message = `You asked for a new slab, but the one at frame ${pfn} has room: it holds ${live.size}`;
      if (live.size === 0)
        throw rulebook.broken(
          'partial-first',
          `You asked for a new slab, but the one at frame ${pfn} is empty.`,
        );
      if (live.size < peak) {
        const wasFull = peak >= leastCapacity(slab) && cache.slabs.size > 1;
        throw rulebook.broken('reuses', `${message} and has held ${peak}.`, {
          misconception: wasFull && 'full-forgotten',
        });
      }
      if (live.size < cache.capacity[slab.order])
        throw rulebook.broken(
          'partial-first',
          `${message}, and another has held ${cache.capacity[slab.order]}.`,
        );
      if (live.size < leastCapacity(slab))
        throw rulebook.broken(
          live.size > 1 ? 'slab-size' : 'partial-first',
          `${message}, and must take at least ${leastCapacity(slab)}.`,
        );
    }
  }

  private alloc(cache: Cache, gfp: Gfp, { as, failAt }: Partial<Call> = {}): VirtAddr | null {
    this.begin(failAt);
    this.asked = { cache, gfp };
    const address = this.code.call(addressOrNull, 'kmemCacheAlloc', cache.id, gfp);
    this.asked = undefined;
    this.settle(cache);
    if (address === null) {
      if (this.requests.refused) return null;
      throw rulebook.broken(
        'fail-only-when-refused',
        'kmemCacheAlloc returned null, though allocPages had refused nothing.',
      );
    }
    const physical = this.computer.linearToPhysical(address);
    const slab = physical === undefined ? undefined : this.slabHolding(physical);
    if (physical === undefined || slab?.cache !== cache)
      throw rulebook.broken('in-slab', `${hex(address)} lies in no slab of this cache.`);
    const offset = physical - slab.pfn * PAGE_SIZE;
    const evidence = (): { figures: Figure[] } => ({ figures: [slabFigure(slab, offset)] });
    if (offset + cache.objectSize > bytesIn(slab)) {
      throw rulebook.broken('in-slab', `The object at byte ${offset} runs past the end of its slab.`, {
        ...evidence(),
        misconception: this.frees === 0 && offset > 0 && offset % strideOf(cache) === 0 && 'tail-object',
      });
    }
    if (offset % cache.align !== 0)
      throw rulebook.broken('aligned', `${hex(address)} is not a multiple of ${cache.align}.`, evidence());
    if (liveObjectIn(slab, offset, cache.objectSize) !== undefined) {
      throw rulebook.broken(
        'no-overlap',
        `The object at byte ${offset} of the slab overlaps one that is live.`,
        evidence(),
      );
    }
    slab.live.set(offset, as);
    this.handedOut.add(address);
    slab.peak = Math.max(slab.peak, slab.live.size);
    cache.capacity[slab.order] = Math.max(cache.capacity[slab.order] ?? 0, slab.peak);
    // The owner uses all of its object, so nothing that the cache left there survives.
    this.computer.ram.fill(physical, JUNK_BYTE, cache.objectSize);
    return address;
  }

  private free(cache: Cache, address: VirtAddr): void {
    this.begin();
    const physical = this.computer.linearToPhysical(address) ?? -1;
    const slab = this.slabHolding(physical);
    if (slab?.cache === cache && slab.live.delete(physical - slab.pfn * PAGE_SIZE)) {
      this.code.call(nothing, 'kmemCacheFree', cache.id, address);
      this.settle(cache);
      this.frees++;
      if (slab.live.size === 0) cache.emptied++;
      const empty = slab.live.size === 0 ? emptySlabs(cache) : 0;
      if (empty > MAX_EMPTY_SLABS)
        this.code.object(rulebook.broken('few-empty', `The cache now keeps ${empty} empty slabs.`));
    } else if (!this.code.endsInBug('kmemCacheFree', cache.id, address)) {
      throw rulebook.broken(
        'bad-free',
        `No live object of this cache starts at ${hex(address)}, but kmemCacheFree returned without a BUG().`,
      );
    } else if (this.pages.returned.length > 0)
      throw rulebook.broken('bad-free', 'The call ended in BUG(), but gave a slab back first.');
  }

  private shrink(cache: Cache): number {
    this.begin();
    const answer = this.code.call(integer, 'kmemCacheShrink', cache.id);
    const pages = this.settle(cache).reduce((sum, { order }) => sum + 2 ** order, 0);
    if (emptySlabs(cache) > 0)
      throw rulebook.broken('shrinks', `The cache still has ${emptySlabs(cache)} of its slabs empty.`);
    if (answer !== pages)
      throw rulebook.broken('shrinks', `You gave back ${counted(pages, 'page')}, but returned ${answer}.`);
    return answer;
  }

  // As the layer below kmalloc

  private cacheFor({ objectSize, dma }: CacheKey): Cache {
    const known = [...this.caches.values()].find(
      (cache) => cache.objectSize === objectSize && cache.dma === dma,
    );
    return known ?? this.create(objectSize, Math.min(objectSize & -objectSize, PAGE_SIZE), dma);
  }

  allocObject(key: CacheKey, gfp: Gfp): VirtAddr | null {
    return this.alloc(this.cacheFor(key), gfp);
  }

  freeObject(key: CacheKey, address: VirtAddr): void {
    this.free(this.cacheFor(key), address);
  }

  cacheAt(pfn: Pfn): CacheKey | undefined {
    return this.slabHolding(pfn * PAGE_SIZE)?.cache;
  }

  draw(): Figure[] {
    return this.lastUsed ? [cacheFigure(this.lastUsed)] : [];
  }
}

const emptySlabs = ({ slabs }: Cache): number => [...slabs].filter(({ live }) => live.size === 0).length;
