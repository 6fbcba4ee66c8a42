import type { Pfn } from '../kernel';
import type { Ram } from './ram';

/** What allocated frames serve as. `pages` is whatever the caller of the page allocator wanted. */
export type Use = 'pages' | 'slab' | 'kmalloc' | 'vmalloc' | 'user' | 'table';

/** Is told what happens to a machine's memory, so that it can be drawn. It changes nothing. */
export interface Witness {
  callBegins(name?: string): void;
  taken(pfn: Pfn, frames: number): void;
  freed(pfn: Pfn): void;
  usedFor(pfn: Pfn, use: Use): void;
  /** `tables` starts with the root. `leaves` has the frame of each mapped page, by its number. */
  tablesRead(ram: Ram, tables: Pfn[], leaves: ReadonlyMap<number, Pfn>): void;
  /** By zone type: pages that are in use though no frames were chosen for them. The numbers go on changing. */
  othersHold(pages: readonly number[]): void;
}
