/** What differs between the two architectures. The figures are those of the recorded kernels. */
import {
  _PAGE_ACCESSED,
  _PAGE_DIRTY,
  _PAGE_PRESENT,
  _PAGE_RW,
  type PagingLevel,
  type VirtAddr,
} from '../kernel';
import type { Arch } from './spec';

export interface Architecture {
  pageOffset: VirtAddr;
  vmallocStart: VirtAddr;
  vmallocEnd: VirtAddr;
  /** Where kmap's slots are, if there is high memory. */
  kmapBase: VirtAddr;
  levels: PagingLevel[];
  /** Bits that must be clear in a present entry of the root table. */
  rootReservedBits: bigint;
}

const TABLE = _PAGE_PRESENT | _PAGE_RW | _PAGE_ACCESSED | _PAGE_DIRTY;
const level = (name: string, shift: number): PagingLevel => ({
  name,
  shift,
  entries: 512,
  tableFlags: TABLE,
});
const PTE: PagingLevel = { ...level('pte', 12), tableFlags: 0n };

export const ARCHITECTURES: Record<Arch, Architecture> = {
  'x86-64': {
    pageOffset: 0xffff_8880_0000_0000n,
    vmallocStart: 0xffff_c900_0000_0000n,
    vmallocEnd: 0xffff_e900_0000_0000n,
    kmapBase: 0n,
    levels: [level('pgd', 39), level('pud', 30), level('pmd', 21), PTE],
    rootReservedBits: 0x80n,
  },
  'i386-pae': {
    pageOffset: 0xc000_0000n,
    vmallocStart: 0xf77f_e000n,
    vmallocEnd: 0xfeff_e000n,
    kmapBase: 0xff00_0000n,
    // The four root entries carry no permissions: RW, USER, DIRTY, PSE, GLOBAL and NX are reserved there.
    levels: [{ name: 'pgd', shift: 30, entries: 4, tableFlags: _PAGE_PRESENT }, level('pmd', 21), PTE],
    rootReservedBits: 0x8000_0000_0000_01c6n,
  },
};
