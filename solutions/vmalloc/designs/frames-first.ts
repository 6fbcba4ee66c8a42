/**
 * vmalloc gathers all of an area's frames first, then takes the first gap that fits, and only then maps.
 * The free gaps of the window are kept in a sorted list, and a freed area merges with its neighbours.
 * Page tables that become empty are kept for the next area.
 */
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

/** Free addresses from `start` up to, not including, `end`. */
interface Gap {
  start: VirtAddr;
  end: VirtAddr;
}

const LAST_LEVEL = machine.levels.length - 1;

/** Sorted by address. No two gaps touch. */
const gaps: Gap[] = [{ start: machine.vmallocStart, end: machine.vmallocEnd }];

/** The frames of each live area, by its start. */
const areas = new Map<VirtAddr, Page[]>();

function isPresent(entry: bigint): boolean {
  return (entry & _PAGE_PRESENT) !== 0n;
}

/** Where an address's last-level entry is, or null if a table is missing and is not, or cannot be, made. */
function leafSlot(address: VirtAddr, missingTables: 'make' | 'stop'): VirtAddr | null {
  let table = readCr3();
  for (let level = 0; level < LAST_LEVEL; level++) {
    const slot = slotOf(table, tableIndex(address, level));
    let entry = readU64(slot);
    if (!isPresent(entry)) {
      const page = missingTables === 'make' ? allocPage(GFP_KERNEL | __GFP_ZERO) : null;
      if (page === null) return null;
      entry = physOf(page) | machine.levels[level].tableFlags;
      writeU64(slot, entry);
    }
    table = entry & PTE_PFN_MASK;
  }
  return slotOf(table, tableIndex(address, LAST_LEVEL));
}

/** Takes `bytes` from the lowest gap that fits. */
function takeAddresses(bytes: bigint): VirtAddr | null {
  const index = gaps.findIndex((gap) => gap.end - gap.start >= bytes);
  if (index < 0) return null;
  const gap = gaps[index];
  const { start } = gap;
  gap.start += bytes;
  if (gap.start === gap.end) gaps.splice(index, 1);
  return start;
}

/** Puts a stretch back in the list, merged with the gaps that it touches. */
function returnAddresses(start: VirtAddr, end: VirtAddr): void {
  let index = 0;
  while (index < gaps.length && gaps[index].end < start) index++;
  const merged: Gap = { start, end };
  let touching = 0;
  if (gaps[index]?.end === start) merged.start = gaps[index + touching++].start;
  if (gaps[index + touching]?.start === end) merged.end = gaps[index + touching++].end;
  gaps.splice(index, touching, merged);
}

function freeFrames(frames: Page[]): void {
  for (const frame of frames) freePages(frame, 0);
}

/** All `count` frames, or none. */
function allocFrames(count: number): Page[] | null {
  const frames: Page[] = [];
  while (frames.length < count) {
    const frame = allocPage(GFP_KERNEL | __GFP_HIGHMEM);
    if (frame === null) {
      freeFrames(frames);
      return null;
    }
    frames.push(frame);
  }
  return frames;
}

/** Undoes an area of which the first `mapped` pages are mapped. */
function release(start: VirtAddr, frames: Page[], mapped: number): void {
  const mappedEnd = start + BigInt(mapped) * PAGE;
  for (let address = start; address < mappedEnd; address += PAGE) {
    writeU64(leafSlot(address, 'stop') ?? BUG('a mapped page has lost its table'), 0n);
  }
  if (mapped > 0) flushTlbRange(start, mappedEnd);
  freeFrames(frames);
  returnAddresses(start, start + BigInt(areaSize(frames.length * PAGE_SIZE)));
}

/** How many bytes of the window an area of `size` bytes (one or more) takes. */
export function areaSize(size: number): number {
  return (Math.ceil(size / PAGE_SIZE) + 1) * PAGE_SIZE;
}

/**
 * Which entry of its table of `machine.levels[level]` an address uses.
 *
 *   x86-64:  47..39 pgd   38..30 pud   29..21 pmd   20..12 pte   11..0 offset
 *   PAE:                  31..30 pgd   29..21 pmd   20..12 pte   11..0 offset
 */
export function tableIndex(address: VirtAddr, level: number): number {
  const { shift, entries } = machine.levels[level];
  return Number((address >> BigInt(shift)) & BigInt(entries - 1));
}

/** Maps one page, making the tables that are missing. False if there is no memory for one. */
export function mapPage(address: VirtAddr, page: Page): boolean {
  const slot = leafSlot(address, 'make');
  if (slot === null) return false;
  if (isPresent(readU64(slot))) BUG('mapPage: the page is already mapped');
  writeU64(slot, physOf(page) | PAGE_KERNEL);
  return true;
}

/** The page that an address of the window leads to, or null if it is not mapped. */
export function vmallocToPage(address: VirtAddr): Page | null {
  const slot = leafSlot(address, 'stop');
  if (slot === null) return null;
  const entry = readU64(slot);
  return isPresent(entry) ? pageIn(entry) : null;
}

/** `size` bytes at contiguous addresses, or null. A failure leaves nothing behind. */
export function vmalloc(size: number): VirtAddr | null {
  const count = Math.ceil(size / PAGE_SIZE);
  if (count === 0 || count > machine.totalPages) return null;

  const frames = allocFrames(count);
  if (frames === null) return null;

  const start = takeAddresses(BigInt(areaSize(size)));
  if (start === null) {
    freeFrames(frames);
    return null;
  }

  for (let i = 0; i < count; i++) {
    if (!mapPage(start + BigInt(i) * PAGE, frames[i])) {
      release(start, frames, i);
      return null;
    }
  }
  areas.set(start, frames);
  return start;
}

/** Gives back an area that vmalloc returned. It ignores null; any other address is a BUG(). */
export function vfree(address: VirtAddr | null): void {
  if (address === null) return;
  const frames = areas.get(address) ?? BUG('vfree: not the start of a live area');
  areas.delete(address);
  release(address, frames, frames.length);
}

/** Contiguous memory if it is easy to get, and vmalloc's otherwise. */
export function kvmalloc(size: number, gfp: Gfp): VirtAddr | null {
  const canFallBack = size > PAGE_SIZE && (gfp & GFP_KERNEL) === GFP_KERNEL;
  if (!canFallBack) return kmalloc(size, gfp);
  return kmalloc(size, gfp | __GFP_NORETRY) ?? vmalloc(size);
}

/** Gives back whatever kvmalloc returned. */
export function kvfree(address: VirtAddr | null): void {
  if (address !== null && address >= machine.vmallocStart && address < machine.vmallocEnd) vfree(address);
  else kfree(address);
}
