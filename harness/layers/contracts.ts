/** What each layer offers the one above. A stand-in or, under `npm run boot`, a student's own code provides it. */
import type { Gfp, Order, Pfn, VirtAddr, ZoneType } from '../kernel';

export interface BlockSource {
  allocBlock(zone: ZoneType, order: Order): Pfn | null;
  freeBlock(pfn: Pfn, order: Order): void;
  zoneFreePages(zone: ZoneType): number;
  /** Whether allocBlock would succeed. Only referees can ask. */
  hasBlock(zone: ZoneType, order: Order): boolean;
}

export interface PageSource {
  allocPages(gfp: Gfp, order: Order): Pfn | null;
  freePages(pfn: Pfn, order: Order): void;
}

export interface CacheKey {
  objectSize: number;
  dma: boolean;
}

export interface ObjectSource {
  allocObject(cache: CacheKey, gfp: Gfp): VirtAddr | null;
  freeObject(cache: CacheKey, address: VirtAddr): void;
  /** The cache whose slab holds the frame. */
  cacheAt(pfn: Pfn): CacheKey | undefined;
}

export interface ByteSource {
  kmalloc(size: number, gfp: Gfp): VirtAddr | null;
  kfree(address: VirtAddr): void;
}

/** The layers under an exercise. Each that is left out is played by its stand-in. */
export interface Below {
  blocks?: BlockSource;
  pages?: PageSource;
  objects?: ObjectSource;
  bytes?: ByteSource;
}
