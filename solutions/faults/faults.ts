/**
 * Lazy allocation for one process. mmap only makes a promise; the page-fault handler keeps it, one page
 * at a time. The ranges say what may be touched, and the page tables what has been.
 */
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
  type VirtAddr,
  writeU64,
} from 'kmemlab/kernel';

const PAGE = BigInt(PAGE_SIZE);

/** What Linux calls a VMA. `end` is not included. */
interface Range {
  start: VirtAddr;
  end: VirtAddr;
  writable: boolean;
}

let ranges: Range[] = [];

const endOf = (start: VirtAddr, bytes: number): VirtAddr =>
  start + BigInt(Math.ceil(bytes / PAGE_SIZE)) * PAGE;
const physOf = (page: Page): PhysAddr => BigInt(pageToPfn(page)) * PAGE;

/** Where the leaf entry for an address is stored. Null if a table is missing and may not, or cannot, be made. */
function walk(address: VirtAddr, create: boolean): VirtAddr | null {
  let table = readCr3();
  for (let level = 0; ; level++) {
    const { shift, entries, tableFlags } = machine.levels[level];
    const slot = physToVirt(table) + 8n * ((address >> BigInt(shift)) & BigInt(entries - 1));
    if (level === machine.levels.length - 1) return slot;
    if (!(readU64(slot) & _PAGE_PRESENT)) {
      const page = create ? allocPage(GFP_KERNEL | __GFP_ZERO) : null;
      if (page === null) return null;
      // The upper levels allow everything, and the leaf decides. PAE's root has no permission bits at all.
      writeU64(slot, physOf(page) | tableFlags | (tableFlags & _PAGE_RW ? _PAGE_USER : 0n));
    }
    table = readU64(slot) & PTE_PFN_MASK;
  }
}

export function mmap(start: VirtAddr, bytes: number, writable: boolean): boolean {
  if (start % PAGE !== 0n || bytes === 0) return false;
  const end = endOf(start, bytes);
  if (ranges.some((range) => range.start < end && start < range.end)) return false;
  ranges.push({ start, end, writable });
  return true;
}

export function handleFault(address: VirtAddr, isWrite: boolean): 'handled' | 'segv' | 'oom' {
  const range = ranges.find(({ start, end }) => start <= address && address < end);
  if (range === undefined || (isWrite && !range.writable)) return 'segv';
  // Tables first: if the frame is then refused, there is nothing to undo.
  const slot = walk(address, true);
  if (slot === null) return 'oom';
  const page = allocPage(GFP_HIGHUSER | __GFP_ZERO);
  if (page === null) return 'oom';
  writeU64(slot, physOf(page) | _PAGE_PRESENT | _PAGE_USER | _PAGE_NX | (range.writable ? _PAGE_RW : 0n));
  return 'handled';
}

function unmapPage(address: VirtAddr): void {
  const slot = walk(address, false);
  if (slot === null) return;
  const entry = readU64(slot);
  if (!(entry & _PAGE_PRESENT)) return;
  writeU64(slot, 0n);
  flushTlbPage(address);
  freePages(pfnToPage(Number((entry & PTE_PFN_MASK) / PAGE)), 0);
}

export function munmap(start: VirtAddr, bytes: number): void {
  const end = endOf(start, bytes);
  for (let address = start; address < end; address += PAGE) unmapPage(address);
  // Of each range, what lies below the hole and what lies above it are left. Either may be nothing.
  ranges = ranges
    .flatMap((range) => [
      { ...range, end: range.end < start ? range.end : start },
      { ...range, start: range.start > end ? range.start : end },
    ])
    .filter((range) => range.start < range.end);
}
