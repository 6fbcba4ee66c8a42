/** Page faults. README.md explains each part; `npm run watch` shows where you are. */
import {
  __GFP_ZERO,
  _PAGE_NX,
  _PAGE_PRESENT,
  _PAGE_RW,
  _PAGE_USER,
  allocPage,
  flushTlbPage,
  freePages,
  GFP_HIGHUSER,
  GFP_KERNEL,
  machine,
  type Page,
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

/** Reserves `bytes`, rounded up to whole pages, at exactly this address. It takes no memory. */
export function mmap(start: VirtAddr, bytes: number, writable: boolean): boolean {
  return todo('Part 1: only remember the range');
}

/** The MMU refused an access. Make it possible, or say why it is not. */
export function handleFault(address: VirtAddr, isWrite: boolean): 'handled' | 'segv' | 'oom' {
  return todo('Part 2: find the range, then map a zeroed frame');
}

/** Takes `bytes`, rounded up to whole pages, away from the process. They may cover any parts of any ranges. */
export function munmap(start: VirtAddr, bytes: number): void {
  todo('Part 4: entries, TLB, frames, ranges');
}
