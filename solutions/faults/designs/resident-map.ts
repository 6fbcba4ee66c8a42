/**
 * Reserved ranges live in a sorted array and are found by binary search. A Map remembers the frame and the entry of
 * each resident page, so munmap needs no table walk. Tables that become empty are kept.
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
  type PagingLevel,
  type PhysAddr,
  physToVirt,
  PTE_PFN_MASK,
  readCr3,
  readU64,
  type VirtAddr,
  writeU64,
} from 'kmemlab/kernel';

/** PAGE_SIZE, for arithmetic on addresses. */
const PAGE: bigint = BigInt(PAGE_SIZE);

/** PAE's root is the only table with so few entries. It forbids _PAGE_USER. */
const PAE_ROOT_ENTRIES: number = 4;

/** A size, rounded up to whole pages. */
function wholePages(bytes: number): bigint {
  return BigInt(Math.ceil(bytes / PAGE_SIZE)) * PAGE;
}

/** The physical address of a page's first byte. */
function physOf(page: Page): PhysAddr {
  return BigInt(pageToPfn(page)) * PAGE;
}

/** Where a table of this level keeps its entry for an address. */
function slotIn(table: PhysAddr, level: PagingLevel, address: VirtAddr): VirtAddr {
  return physToVirt(table) + 8n * ((address >> BigInt(level.shift)) % BigInt(level.entries));
}

/** The entry of this level that leads to a table of the next. */
function tableEntry(table: Page, level: PagingLevel): bigint {
  return physOf(table) | level.tableFlags | (level.entries === PAE_ROOT_ENTRIES ? 0n : _PAGE_USER);
}

/** The last-level entry that maps a frame for the process. */
function frameEntry(frame: Page, writable: boolean): bigint {
  return physOf(frame) | _PAGE_PRESENT | _PAGE_USER | _PAGE_NX | (writable ? _PAGE_RW : 0n);
}

/** The addresses from `start` up to, not including, `end`. */
interface Range {
  readonly start: VirtAddr;
  readonly end: VirtAddr;
  readonly writable: boolean;
}

/** A touched page: its frame, and the address of the entry that maps it. */
interface Resident {
  readonly frame: Page;
  readonly slot: VirtAddr;
}

/** Disjoint, lowest first. */
const ranges: Range[] = [];

/** Keyed by the address of the page's first byte. */
const residents: Map<VirtAddr, Resident> = new Map();

/** The index of the first range that ends above the address, or `ranges.length` if none does. */
function firstEndingAbove(address: VirtAddr): number {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].end > address) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Cuts these addresses out of the ranges that hold them. */
function unreserve(start: VirtAddr, end: VirtAddr): void {
  const first = firstEndingAbove(start);
  const remains: Range[] = [];
  let next = first;
  while (next < ranges.length && ranges[next].start < end) {
    const range = ranges[next++];
    if (range.start < start) remains.push({ ...range, end: start });
    if (range.end > end) remains.push({ ...range, start: end });
  }
  ranges.splice(first, next - first, ...remains);
}

/** Finds an address's last-level entry, making tables on the way. Null if memory runs out. */
function ensureSlot(address: VirtAddr): VirtAddr | null {
  const { levels } = machine;
  let slot = slotIn(readCr3(), levels[0], address);
  for (let depth = 1; depth < levels.length; depth++) {
    let entry = readU64(slot);
    if ((entry & _PAGE_PRESENT) === 0n) {
      const table = allocPage(GFP_KERNEL | __GFP_ZERO);
      if (table === null) return null;
      entry = tableEntry(table, levels[depth - 1]);
      writeU64(slot, entry);
    }
    slot = slotIn(entry & PTE_PFN_MASK, levels[depth], address);
  }
  return slot;
}

/** Reserves `bytes`, rounded up to whole pages, at exactly this address. It takes no memory. */
export function mmap(start: VirtAddr, bytes: number, writable: boolean): boolean {
  if (start % PAGE !== 0n || bytes <= 0) return false;
  const end = start + wholePages(bytes);
  const index = firstEndingAbove(start);
  if (index < ranges.length && ranges[index].start < end) return false;
  ranges.splice(index, 0, { start, end, writable });
  return true;
}

/** The MMU refused an access. Make it possible, or say why it is not. */
export function handleFault(address: VirtAddr, isWrite: boolean): 'handled' | 'segv' | 'oom' {
  const range: Range | undefined = ranges[firstEndingAbove(address)];
  if (range === undefined || address < range.start) return 'segv';
  if (isWrite && !range.writable) return 'segv';

  const page = address - (address % PAGE);
  if (residents.has(page)) return 'handled';

  const slot = ensureSlot(page);
  if (slot === null) return 'oom';
  const frame = allocPage(GFP_HIGHUSER | __GFP_ZERO);
  if (frame === null) return 'oom';
  writeU64(slot, frameEntry(frame, range.writable));
  residents.set(page, { frame, slot });
  return 'handled';
}

/** Takes `bytes`, rounded up to whole pages, away from the process. They may cover any parts of any ranges. */
export function munmap(start: VirtAddr, bytes: number): void {
  const end = start + wholePages(bytes);
  for (let page = start; page < end; page += PAGE) {
    const resident = residents.get(page);
    if (resident === undefined) continue;
    // Clear, flush, free: the frame is given back only when nothing can reach it.
    writeU64(resident.slot, 0n);
    flushTlbPage(page);
    freePages(resident.frame, 0);
    residents.delete(page);
  }
  unreserve(start, end);
}
