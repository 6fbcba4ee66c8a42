/** vmalloc. README.md explains each part; `npm run watch` shows where you are. */
import {
  __GFP_HIGHMEM,
  __GFP_NORETRY,
  __GFP_ZERO,
  _PAGE_PRESENT,
  allocPage,
  BUG,
  flushTlbRange,
  freePages,
  type Gfp,
  GFP_KERNEL,
  kfree,
  kmalloc,
  machine,
  type Page,
  PAGE_KERNEL,
  PAGE_SIZE,
  pageToPfn,
  pfnToPage,
  type PhysAddr,
  physToVirt,
  PTE_PFN_MASK,
  readCr3,
  readU64,
  todo,
  type VirtAddr,
  writeU64,
} from 'kmemlab/kernel';

/** PAGE_SIZE, for arithmetic on addresses. */
const PAGE = BigInt(PAGE_SIZE);

/** The physical address of a page's first byte. */
function physOf(page: Page): PhysAddr {
  return BigInt(pageToPfn(page)) * PAGE;
}

/** The page that an entry leads to. */
function pageIn(entry: bigint): Page {
  return pfnToPage(Number((entry & PTE_PFN_MASK) / PAGE));
}

/** Where entry `index` of a table is, for readU64 and writeU64. */
function slotOf(table: PhysAddr, index: number): VirtAddr {
  return physToVirt(table) + BigInt(8 * index);
}

/** How many bytes of the window an area of `size` bytes (one or more) takes. */
export function areaSize(size: number): number {
  return todo('Part 1: whole pages, and the guard');
}

/**
 * Which entry of its table of `machine.levels[level]` an address uses.
 *
 *   x86-64:  47..39 pgd   38..30 pud   29..21 pmd   20..12 pte   11..0 offset
 *   PAE:                  31..30 pgd   29..21 pmd   20..12 pte   11..0 offset
 */
export function tableIndex(address: VirtAddr, level: number): number {
  return todo('Part 1: shift, then mask');
}

/** Maps one page, making the tables that are missing. False if there is no memory for one. */
export function mapPage(address: VirtAddr, page: Page): boolean {
  return todo('Part 2: walk down from readCr3()');
}

/** The page that an address of the window leads to, or null if it is not mapped. */
export function vmallocToPage(address: VirtAddr): Page | null {
  return todo('Part 3: the same walk, making nothing');
}

/** `size` bytes at contiguous addresses, or null. A failure leaves nothing behind (part 6). */
export function vmalloc(size: number): VirtAddr | null {
  return todo('Part 4: find a gap, then map a frame to each page');
}

/** Gives back an area that vmalloc returned. It ignores null; any other address is a BUG(). */
export function vfree(address: VirtAddr | null): void {
  todo('Part 5: entries, TLB, frames, addresses');
}

/** Contiguous memory if it is easy to get, and vmalloc's otherwise. */
export function kvmalloc(size: number, gfp: Gfp): VirtAddr | null {
  return todo('Part 7: kmalloc first');
}

export function kvfree(address: VirtAddr | null): void {
  todo('Part 7: the address tells whose it is');
}
