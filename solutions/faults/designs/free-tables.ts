/**
 * Reserved ranges form a sorted linked list, in which touching ranges of the same protection are merged. The page
 * tables are the only record of resident pages, and are walked recursively. A table that becomes empty is unlinked
 * and freed.
 */
import {
  __GFP_ZERO,
  _PAGE_NX,
  _PAGE_PRESENT,
  _PAGE_RW,
  _PAGE_USER,
  allocPage,
  flushTlbRange,
  freePages,
  GFP_HIGHUSER,
  GFP_KERNEL,
  machine,
  type Page,
  PAGE_SIZE,
  pageToPfn,
  type PagingLevel,
  pfnToPage,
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

/** The page that an entry leads to. */
function pageIn(entry: bigint): Page {
  return pfnToPage(Number((entry & PTE_PFN_MASK) / PAGE));
}

function isPresent(entry: bigint): boolean {
  return (entry & _PAGE_PRESENT) !== 0n;
}

// The list of ranges

/** Whatever can point to a range: the list's head, or the range before. */
interface Link {
  next: Range | null;
}

/** The addresses from `start` up to, not including, `end`. */
interface Range extends Link {
  start: VirtAddr;
  end: VirtAddr;
  readonly writable: boolean;
}

const head: Link = { next: null };

/** The last range that starts below the address, if there is one. */
function lastStartingBelow(address: VirtAddr): Range | null {
  let found: Range | null = null;
  for (let range = head.next; range !== null && range.start < address; range = range.next) found = range;
  return found;
}

/** Absorbs the next range, if it touches this one and has the same protection. */
function mergeWithNext(range: Range): void {
  const { next } = range;
  if (next === null || next.start !== range.end || next.writable !== range.writable) return;
  range.end = next.end;
  range.next = next.next;
}

/** Makes sure that no range straddles the address, and returns the link to the ranges from there on. */
function splitAt(address: VirtAddr): Link {
  const range = lastStartingBelow(address);
  if (range === null) return head;
  if (range.end > address) {
    range.next = { ...range, start: address };
    range.end = address;
  }
  return range;
}

// The page tables

function isLastLevel(depth: number): boolean {
  return depth === machine.levels.length - 1;
}

function isEmpty(table: PhysAddr, level: PagingLevel): boolean {
  const base = physToVirt(table);
  for (let index = 0; index < level.entries; index++) {
    if (isPresent(readU64(base + BigInt(8 * index)))) return false;
  }
  return true;
}

/** Maps a zeroed frame at the address, below this table. If memory runs out, it changes nothing and returns false. */
function mapBelow(table: PhysAddr, depth: number, address: VirtAddr, writable: boolean): boolean {
  const level = machine.levels[depth];
  const slot = slotIn(table, level, address);
  const entry = readU64(slot);
  if (isPresent(entry))
    return isLastLevel(depth) || mapBelow(entry & PTE_PFN_MASK, depth + 1, address, writable);

  if (isLastLevel(depth)) {
    const frame = allocPage(GFP_HIGHUSER | __GFP_ZERO);
    if (frame === null) return false;
    writeU64(slot, frameEntry(frame, writable));
    return true;
  }

  // A new table is linked in only once it leads to the frame.
  const child = allocPage(GFP_KERNEL | __GFP_ZERO);
  if (child === null) return false;
  if (!mapBelow(physOf(child), depth + 1, address, writable)) {
    freePages(child, 0);
    return false;
  }
  writeU64(slot, tableEntry(child, level));
  return true;
}

/** Unlinks the frames from `start` up to `end`, and the tables that this empties, and adds them to `unlinked`. */
function unmapBelow(table: PhysAddr, depth: number, start: VirtAddr, end: VirtAddr, unlinked: Page[]): void {
  const level = machine.levels[depth];
  const span = 1n << BigInt(level.shift);
  for (let base = start - (start % span); base < end; base += span) {
    const slot = slotIn(table, level, base);
    const entry = readU64(slot);
    if (!isPresent(entry)) continue;
    if (!isLastLevel(depth)) {
      const child = entry & PTE_PFN_MASK;
      const from = base > start ? base : start;
      const to = base + span < end ? base + span : end;
      unmapBelow(child, depth + 1, from, to, unlinked);
      if (!isEmpty(child, machine.levels[depth + 1])) continue;
    }
    writeU64(slot, 0n);
    unlinked.push(pageIn(entry));
  }
}

// The entry points

/** Reserves `bytes`, rounded up to whole pages, at exactly this address. It takes no memory. */
export function mmap(start: VirtAddr, bytes: number, writable: boolean): boolean {
  if (start % PAGE !== 0n || bytes <= 0) return false;
  const end = start + wholePages(bytes);
  const previous = lastStartingBelow(end);
  if (previous !== null && previous.end > start) return false;

  const link: Link = previous ?? head;
  const range: Range = { start, end, writable, next: link.next };
  link.next = range;
  mergeWithNext(range);
  if (previous !== null) mergeWithNext(previous);
  return true;
}

/** The MMU refused an access. Make it possible, or say why it is not. */
export function handleFault(address: VirtAddr, isWrite: boolean): 'handled' | 'segv' | 'oom' {
  const range = lastStartingBelow(address + 1n);
  if (range === null || address >= range.end) return 'segv';
  if (isWrite && !range.writable) return 'segv';
  return mapBelow(readCr3(), 0, address, range.writable) ? 'handled' : 'oom';
}

/** Takes `bytes`, rounded up to whole pages, away from the process. They may cover any parts of any ranges. */
export function munmap(start: VirtAddr, bytes: number): void {
  const end = start + wholePages(bytes);
  const before = splitAt(start);
  before.next = splitAt(end).next;

  // Clear, flush, free: a page is given back only when nothing can reach it.
  const unlinked: Page[] = [];
  unmapBelow(readCr3(), 0, start, end, unlinked);
  flushTlbRange(start, end);
  for (const page of unlinked) freePages(page, 0);
}
