/**
 * Areas are placed from the top of the window down, and each page is mapped as soon as it has a frame.
 * The page tables are walked recursively, and are the only record of which frames an area holds.
 * A table that becomes empty is unlinked, and freed once the TLB has been flushed.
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

/** Mapped pages from `start` up to `guard`, where the guard page begins. */
interface Area {
  readonly start: VirtAddr;
  readonly guard: VirtAddr;
}

const LAST_LEVEL = machine.levels.length - 1;

/** The live areas, highest first. */
const areas: Area[] = [];

/** How many present entries each table has, so that an empty one is noticed without a scan. */
const population = new Map<PhysAddr, number>();

function isPresent(entry: bigint): boolean {
  return (entry & _PAGE_PRESENT) !== 0n;
}

function entriesIn(table: PhysAddr): number {
  return population.get(table) ?? 0;
}

function fillSlot(table: PhysAddr, slot: VirtAddr, entry: bigint): void {
  writeU64(slot, entry);
  population.set(table, entriesIn(table) + 1);
}

function clearSlot(table: PhysAddr, slot: VirtAddr): void {
  writeU64(slot, 0n);
  const left = entriesIn(table) - 1;
  if (left === 0) population.delete(table);
  else population.set(table, left);
}

/** Maps a page below `table`. A new table is linked in only once everything under it has succeeded. */
function mapBelow(table: PhysAddr, level: number, address: VirtAddr, page: Page): boolean {
  const slot = slotOf(table, tableIndex(address, level));
  const entry = readU64(slot);
  if (level === LAST_LEVEL) {
    if (isPresent(entry)) BUG('mapPage: the page is already mapped');
    fillSlot(table, slot, physOf(page) | PAGE_KERNEL);
    return true;
  }
  if (isPresent(entry)) return mapBelow(entry & PTE_PFN_MASK, level + 1, address, page);

  const child = allocPage(GFP_KERNEL | __GFP_ZERO);
  if (child === null) return false;
  if (!mapBelow(physOf(child), level + 1, address, page)) {
    freePages(child, 0);
    return false;
  }
  fillSlot(table, slot, physOf(child) | machine.levels[level].tableFlags);
  return true;
}

function findBelow(table: PhysAddr, level: number, address: VirtAddr): Page | null {
  const entry = readU64(slotOf(table, tableIndex(address, level)));
  if (!isPresent(entry)) return null;
  return level === LAST_LEVEL ? pageIn(entry) : findBelow(entry & PTE_PFN_MASK, level + 1, address);
}

/** Unmaps a mapped page, and adds its frame and every table that this empties to `unlinked`. */
function unmapBelow(table: PhysAddr, level: number, address: VirtAddr, unlinked: Page[]): void {
  const slot = slotOf(table, tableIndex(address, level));
  const entry = readU64(slot);
  if (level < LAST_LEVEL) {
    const child = entry & PTE_PFN_MASK;
    unmapBelow(child, level + 1, address, unlinked);
    if (entriesIn(child) > 0) return;
  }
  clearSlot(table, slot);
  unlinked.push(pageIn(entry));
}

/** Unmaps from `start` up to `end`, flushes, and only then frees the frames and the emptied tables. */
function tearDown(start: VirtAddr, end: VirtAddr): void {
  if (start === end) return;
  const unlinked: Page[] = [];
  for (let address = start; address < end; address += PAGE) unmapBelow(readCr3(), 0, address, unlinked);
  flushTlbRange(start, end);
  for (const page of unlinked) freePages(page, 0);
}

/** Maps a fresh frame at an address. False, with nothing kept, if memory runs out. */
function backPage(address: VirtAddr): boolean {
  const frame = allocPage(GFP_KERNEL | __GFP_HIGHMEM);
  if (frame === null) return false;
  if (mapPage(address, frame)) return true;
  freePages(frame, 0);
  return false;
}

/** The highest place for an area of `bytes`, guard included, and the index that it would have in `areas`. */
function highestFit(bytes: bigint): { area: Area; index: number } | null {
  let ceiling = machine.vmallocEnd;
  for (let index = 0; index <= areas.length; index++) {
    const floor = index < areas.length ? areas[index].guard + PAGE : machine.vmallocStart;
    if (ceiling - floor >= bytes) return { area: { start: ceiling - bytes, guard: ceiling - PAGE }, index };
    if (index < areas.length) ceiling = areas[index].start;
  }
  return null;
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
  return mapBelow(readCr3(), 0, address, page);
}

/** The page that an address of the window leads to, or null if it is not mapped. */
export function vmallocToPage(address: VirtAddr): Page | null {
  return findBelow(readCr3(), 0, address);
}

/** `size` bytes at contiguous addresses, or null. A failure leaves nothing behind. */
export function vmalloc(size: number): VirtAddr | null {
  if (size === 0 || size > machine.totalPages * PAGE_SIZE) return null;
  const fit = highestFit(BigInt(areaSize(size)));
  if (fit === null) return null;

  const { area, index } = fit;
  for (let address = area.start; address < area.guard; address += PAGE) {
    if (!backPage(address)) {
      tearDown(area.start, address);
      return null;
    }
  }
  areas.splice(index, 0, area);
  return area.start;
}

/** Gives back an area that vmalloc returned. It ignores null; any other address is a BUG(). */
export function vfree(address: VirtAddr | null): void {
  if (address === null) return;
  const index = areas.findIndex((area) => area.start === address);
  if (index < 0) BUG('vfree: not the start of a live area');
  const [area] = areas.splice(index, 1);
  tearDown(area.start, area.guard);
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
