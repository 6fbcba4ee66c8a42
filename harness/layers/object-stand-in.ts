import { __GFP_DMA, GFP_KERNEL, PAGE_SIZE, type Gfp, type Pfn, type VirtAddr } from '../kernel';
import type { Computer } from '../machine/computer';
import type { CacheKey, ObjectSource, PageSource } from './contracts';

/** Plays the slab caches with one heap of spare addresses each. It keeps no slabs and never gives a page back. */
export class ObjectStandIn implements ObjectSource {
  private readonly spare = new Map<number, VirtAddr[]>();
  private readonly owners = new Map<Pfn, CacheKey>();

  constructor(
    private readonly computer: Computer,
    private readonly pages: PageSource,
  ) {}

  private spareOf({ objectSize, dma }: CacheKey): VirtAddr[] {
    const key = dma ? -objectSize : objectSize;
    const spare = this.spare.get(key) ?? [];
    this.spare.set(key, spare);
    return spare;
  }

  allocObject(cache: CacheKey, _gfp: Gfp): VirtAddr | null {
    const spare = this.spareOf(cache);
    if (spare.length === 0) {
      const order = cache.objectSize > 1024 ? 1 : 0;
      const pfn = this.pages.allocPages(GFP_KERNEL | (cache.dma ? __GFP_DMA : 0), order);
      if (pfn === null) return null;
      this.computer.witness?.usedFor(pfn, 'slab');
      this.owners.set(pfn, cache).set(pfn + order, cache);
      // Two at least lie side by side where they fit, so that an overrun lands in a neighbour.
      for (let at = 0; at + cache.objectSize <= PAGE_SIZE << order; at += cache.objectSize) {
        spare.push(this.computer.linearAddress(pfn * PAGE_SIZE + at));
      }
    }
    return spare.pop() ?? null;
  }

  freeObject(cache: CacheKey, address: VirtAddr): void {
    this.spareOf(cache).push(address);
  }

  cacheAt(pfn: Pfn): CacheKey | undefined {
    return this.owners.get(pfn);
  }
}
