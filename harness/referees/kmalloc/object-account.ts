import { type Gfp, PAGE_SIZE, type VirtAddr } from '../../kernel';
import type { Wire } from '../../kernel/host';
import type { CacheKey, ObjectSource } from '../../layers/contracts';
import type { Computer } from '../../machine/computer';
import { JUNK_BYTE } from '../../machine/ram';
import { u64, wholeNumber } from '../../referee/arguments';
import { KernelBug } from '../../referee/common-rules';
import type { Services } from '../../referee/code';
import type { Requests } from '../../referee/requests';
import { hex } from '../../referee/returns';

export interface HeldObject {
  address: VirtAddr;
  physical: number;
  cache: CacheKey;
}

const numberOf = ({ objectSize, dma }: CacheKey): number => 2 * objectSize + Number(dma);

/** A submission's account with the slab caches. */
export class ObjectAccount {
  readonly held = new Map<VirtAddr, HeldObject>();
  /** Taken during the current call and still held. */
  readonly fresh = new Set<HeldObject>();
  /** Held before the current call and given back during it. */
  returned: HeldObject[] = [];

  constructor(
    private readonly computer: Computer,
    private readonly source: ObjectSource,
    private readonly requests: Requests,
    private readonly inspect: (cache: CacheKey, gfp: Gfp) => void,
  ) {}

  begin(): void {
    this.fresh.clear();
    this.returned = [];
  }

  private cacheNumbered(value: Wire): CacheKey {
    const objectSize = Math.floor(Number(value) / 2);
    if (this.computer.layout.sizeClasses.includes(objectSize))
      return { objectSize, dma: Number(value) % 2 === 1 };
    throw new KernelBug('that is not a cache that kmallocCache returned');
  }

  readonly services: Services = {
    kmallocCache: (size, kind) => {
      if (
        !this.computer.layout.sizeClasses.includes(size as number) ||
        (kind !== 'normal' && kind !== 'dma')
      ) {
        throw new KernelBug(
          `kmallocCache(${String(size).slice(0, 30)}, ${String(kind).slice(0, 30)}): there is no such cache`,
        );
      }
      return numberOf({ objectSize: size as number, dma: kind === 'dma' });
    },
    kmemCacheAlloc: (number, mask) => {
      const [cache, gfp] = [this.cacheNumbered(number), wholeNumber(mask, "kmemCacheAlloc's mask")];
      this.inspect(cache, gfp);
      const address = this.requests.ask(() => this.source.allocObject(cache, gfp));
      if (address === null) return null;
      const object = { address, cache, physical: Number(address - this.computer.layout.pageOffset) };
      this.computer.ram.fill(object.physical, JUNK_BYTE, cache.objectSize);
      this.held.set(address, object);
      this.fresh.add(object);
      return address;
    },
    kmemCacheFree: (number, place) => {
      const [cache, address] = [this.cacheNumbered(number), u64(place, "kmemCacheFree's address")];
      const object = this.held.get(address);
      if (!object || numberOf(object.cache) !== numberOf(cache)) {
        throw new KernelBug(
          `kmemCacheFree was given ${hex(address)}, which is not a live object of that cache`,
        );
      }
      this.held.delete(address);
      if (!this.fresh.delete(object)) this.returned.push(object);
      return void this.source.freeObject(cache, address);
    },
    virtToCache: (address) => {
      const physical = this.computer.linearToPhysical(u64(address, "virtToCache's address"));
      const cache =
        physical === undefined ? undefined : this.source.cacheAt(Math.floor(physical / PAGE_SIZE));
      return cache ? numberOf(cache) : null;
    },
  };
}
