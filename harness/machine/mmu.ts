/** The page-table walker and the TLB, as the hardware has them. */
import {
  _PAGE_NX,
  _PAGE_PRESENT,
  _PAGE_PSE,
  _PAGE_RW,
  _PAGE_USER,
  PTE_PFN_MASK,
  type VirtAddr,
} from '../kernel';
import type { Architecture } from './arch';
import type { Ram } from './ram';

/** Both machines have 40 physical address bits. An entry that sets a higher one faults. */
const BEYOND_PHYSICAL = 0x000f_ff00_0000_0000n;

export interface WalkStep {
  level: string;
  /** The physical address of the table. */
  table: number;
  index: number;
  entry: bigint;
}

/** Where one 4 KiB page leads, with the permissions that all the levels together allow. */
export interface Translation {
  pfn: number;
  writable: boolean;
  user: boolean;
  executable: boolean;
}

export interface Walk {
  steps: WalkStep[];
  translation?: Translation;
  fault?: 'not present' | 'reserved bit set' | 'not canonical';
}

export class Mmu {
  /** The physical address of the root table. Undefined until an exercise that needs tables sets one up. */
  cr3?: number;
  /** By virtual page number. Entries stay until flushed, however the tables change. */
  readonly tlb = new Map<bigint, Translation>();

  constructor(
    private readonly arch: Architecture,
    private readonly ram: Ram,
  ) {}

  private isCanonical(address: VirtAddr): boolean {
    if (this.arch.levels.length === 3) return address >> 32n === 0n;
    return address >> 47n === 0n || address >> 47n === 0x1ffffn;
  }

  /** Reads the tables, never the TLB. */
  walk(address: VirtAddr): Walk {
    const steps: WalkStep[] = [];
    if (!this.isCanonical(address)) return { steps, fault: 'not canonical' };
    if (this.cr3 === undefined) return { steps, fault: 'not present' };
    const rights = { writable: true, user: true, executable: true };
    for (let depth = 0, table = this.cr3; ; depth++) {
      const { name, shift, entries } = this.arch.levels[depth];
      const index = Number(BigInt.asUintN(9, address >> BigInt(shift))) % entries;
      const entry = this.ram.readU64(table + 8 * index);
      steps.push({ level: name, table, index, entry });
      if (!(entry & _PAGE_PRESENT)) return { steps, fault: 'not present' };
      const reserved = BEYOND_PHYSICAL | (depth === 0 ? this.arch.rootReservedBits : 0n);
      if (entry & reserved) return { steps, fault: 'reserved bit set' };
      if (entries === 512) {
        rights.writable &&= (entry & _PAGE_RW) !== 0n;
        rights.user &&= (entry & _PAGE_USER) !== 0n;
        rights.executable &&= (entry & _PAGE_NX) === 0n;
      }
      table = Number(entry & PTE_PFN_MASK);
      if (shift === 12) return { steps, translation: { pfn: table / 4096, ...rights } };
      if (entry & _PAGE_PSE) {
        // A large page: the address bits that the lower levels would have used are an offset into it.
        const within = Number(BigInt.asUintN(shift, address) >> 12n);
        return { steps, translation: { pfn: (table - (table % 2 ** shift)) / 4096 + within, ...rights } };
      }
    }
  }

  /** What an access would use: the TLB if it has the page, else a walk, which it then caches. */
  translate(address: VirtAddr): Translation | undefined {
    const page = address >> 12n;
    const translation = this.tlb.get(page) ?? this.walk(address).translation;
    if (translation) this.tlb.set(page, translation);
    return translation;
  }

  /**
   * A real processor may cache any present entry at any moment. This one does so at the worst: a page that
   * is flushed while still mapped is cached again at once. Returns how many entries it looked at.
   */
  flush(start: VirtAddr, end: VirtAddr): number {
    if (end <= start) return 0;
    const [first, last] = [start >> 12n, (end - 1n) >> 12n];
    const isSmall = last - first < this.tlb.size;
    const pages = isSmall
      ? Array.from({ length: Number(last - first) + 1 }, (_, i) => first + BigInt(i))
      : [...this.tlb.keys()];
    for (const page of pages) {
      if (page >= first && page <= last && this.tlb.delete(page)) this.translate(page << 12n);
    }
    return pages.length;
  }
}
