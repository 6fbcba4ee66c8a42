/** A sample submission, made from the reference solution by putting a typical mistake in it. */
import {
  __GFP_HIGHMEM,
  __GFP_NORETRY,
  __GFP_NOWARN,
  __GFP_ZERO,
  _PAGE_PRESENT,
  allocPage,
  BUG,
  flushTlbPage,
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

const PAGE = BigInt(PAGE_SIZE);
const LEAF = machine.levels.length - 1;

interface Area {
  start: VirtAddr;
  /** Just past the guard page. */
  end: VirtAddr;
}

/** The live areas, in order of address. */
const areas: Area[] = [];

const physOf = (page: Page): PhysAddr => BigInt(pageToPfn(page)) * PAGE;
const pageIn = (entry: bigint): Page => pfnToPage(Number((entry & PTE_PFN_MASK) / PAGE));
const isPresent = (entry: bigint): boolean => (entry & _PAGE_PRESENT) !== 0n;

export function areaSize(size: number): number {
  return (Math.ceil(size / PAGE_SIZE) + 1) * PAGE_SIZE;
}

/**
 *   x86-64:  47..39 pgd   38..30 pud   29..21 pmd   20..12 pte   11..0 offset
 *   PAE:                  31..30 pgd   29..21 pmd   20..12 pte   11..0 offset
 */
export function tableIndex(address: VirtAddr, level: number): number {
  const { shift, entries } = machine.levels[level];
  return Number((address >> BigInt(shift)) & BigInt(entries - 1));
}

/**
 * Where the leaf entry for an address is stored. With `create`, missing tables are made on the way.
 * Null if a table is missing and may not, or cannot, be made.
 */
function walk(address: VirtAddr, create: boolean): VirtAddr | null {
  let table = readCr3();
  for (let level = 0; ; level++) {
    const slot = physToVirt(table) + BigInt(8 * tableIndex(address, level));
    if (level === LEAF) return slot;
    let entry = readU64(slot);
    if (!isPresent(entry)) {
      const page = create ? allocPage(GFP_KERNEL | __GFP_ZERO) : null;
      if (page === null) return null;
      entry = physOf(page) | machine.levels[level].tableFlags;
      writeU64(slot, entry);
    }
    table = entry & PTE_PFN_MASK;
  }
}

export function mapPage(address: VirtAddr, page: Page): boolean {
  const slot = walk(address, true);
  if (slot === null) return false;
  if (isPresent(readU64(slot))) BUG('this page is already mapped');
  writeU64(slot, physOf(page) | PAGE_KERNEL);
  return true;
}

export function vmallocToPage(address: VirtAddr): Page | null {
  const slot = walk(address, false);
  const entry = slot === null ? 0n : readU64(slot);
  return isPresent(entry) ? pageIn(entry) : null;
}

/** Takes the lowest gap that fits. Null if none does. */
function reserve(bytes: bigint): Area | null {
  let start = machine.vmallocStart;
  let index = 0;
  while (index < areas.length && start + bytes > areas[index].start) start = areas[index++].end;
  if (start + bytes > machine.vmallocEnd) return null;
  const area = { start, end: start + bytes };
  areas.splice(index, 0, area);
  return area;
}

/** Unmaps and frees the area's pages below `mappedEnd`, and gives its addresses back. */
function release(area: Area, mappedEnd: VirtAddr): void {
  for (let address = area.start; address < mappedEnd; address += PAGE) {
    const slot = walk(address, false) ?? BUG('a mapped page has no table');
    const page = pageIn(readU64(slot));
    flushTlbPage(address);
    writeU64(slot, 0n);
    freePages(page, 0);
  }
  areas.splice(areas.indexOf(area), 1);
}

function mapNewFrame(address: VirtAddr): boolean {
  const page = allocPage(GFP_KERNEL | __GFP_HIGHMEM);
  if (page === null) return false;
  if (mapPage(address, page)) return true;
  freePages(page, 0);
  return false;
}

export function vmalloc(size: number): VirtAddr | null {
  if (size === 0 || size > machine.totalPages * PAGE_SIZE) return null;
  const area = reserve(BigInt(areaSize(size)));
  if (area === null) return null;
  for (let address = area.start; address < area.end - PAGE; address += PAGE) {
    if (!mapNewFrame(address)) {
      release(area, address);
      return null;
    }
  }
  return area.start;
}

export function vfree(address: VirtAddr | null): void {
  if (address === null) return;
  const area = areas.find(({ start }) => start === address) ?? BUG('no area starts at this address');
  release(area, area.end - PAGE);
}

export function kvmalloc(size: number, gfp: Gfp): VirtAddr | null {
  const mayFallBack = size > PAGE_SIZE && (gfp & GFP_KERNEL) === GFP_KERNEL;
  if (!mayFallBack) return kmalloc(size, gfp);
  return kmalloc(size, gfp | __GFP_NORETRY | __GFP_NOWARN) ?? vmalloc(size);
}

export function kvfree(address: VirtAddr | null): void {
  const isVirtual = address !== null && address >= machine.vmallocStart && address < machine.vmallocEnd;
  if (isVirtual) vfree(address);
  else kfree(address);
}
