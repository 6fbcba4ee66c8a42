/**
 * The buddy allocator: one free list for each zone and order.
 *
 * Only the first frame of a free block is marked (`isBuddy` and `order` in its Page), so asking whether a
 * buddy is free costs one look, however much memory there is.
 */
import { BUG, machine, MAX_PAGE_ORDER, type Order, PAGE_SIZE, type Pfn, pfnToPage, pfnValid, type ZoneType } from 'kmemlab/kernel';

/** `freeLists[zone][order]` holds the first frame of each free block. A Set can drop any member at once. */
const freeLists: Set<Pfn>[][] = [];
for (const zone of machine.zones) {
  freeLists[zone.type] = Array.from({ length: MAX_PAGE_ORDER + 1 }, () => new Set<Pfn>());
}

/** The order of each allocated block, by its first frame. It is what lets a bad free be refused. */
const allocated = new Map<Pfn, Order>();

export function orderForSize(bytes: number): Order {
  let order = 0;
  while (PAGE_SIZE * 2 ** order < bytes) order++;
  return order;
}

export function buddyOf(pfn: Pfn, order: Order): Pfn {
  return pfn ^ (1 << order);
}

export function mergedPfn(pfn: Pfn, order: Order): Pfn {
  return pfn & buddyOf(pfn, order);
}

function addToList(zone: ZoneType, pfn: Pfn, order: Order): void {
  const page = pfnToPage(pfn);
  page.isBuddy = true;
  page.order = order;
  freeLists[zone][order].add(pfn);
}

function removeFromList(zone: ZoneType, pfn: Pfn, order: Order): void {
  pfnToPage(pfn).isBuddy = false;
  freeLists[zone][order].delete(pfn);
}

/** A buddy may lie in a hole, be split, be in use, or belong to the next zone. */
function isFreeBlock(zone: ZoneType, pfn: Pfn, order: Order): boolean {
  if (!pfnValid(pfn)) return false;
  const page = pfnToPage(pfn);
  return page.isBuddy && page.order === order && page.zone === zone;
}

/** Makes a block free, merged with its buddy for as long as that is free too. */
function release(zone: ZoneType, pfn: Pfn, order: Order): void {
  while (order < MAX_PAGE_ORDER && isFreeBlock(zone, buddyOf(pfn, order), order)) {
    removeFromList(zone, buddyOf(pfn, order), order);
    pfn = mergedPfn(pfn, order);
    order++;
  }
  addToList(zone, pfn, order);
}

/** Carves the range into the largest aligned blocks. They go through `release` because ranges can touch. */
export function addFreeRange(zone: ZoneType, start: Pfn, end: Pfn): void {
  let pfn = start;
  while (pfn < end) {
    let order = MAX_PAGE_ORDER;
    while (pfn % (1 << order) !== 0 || pfn + (1 << order) > end) order--;
    release(zone, pfn, order);
    pfn += 1 << order;
  }
}

export function freeBlockCounts(zone: ZoneType): number[] {
  return freeLists[zone].map((list) => list.size);
}

/** Takes the smallest block that is large enough, and halves it until it fits. Null if there is none. */
export function allocBlock(zone: ZoneType, order: Order): Pfn | null {
  let found = order;
  while (found <= MAX_PAGE_ORDER && freeLists[zone][found].size === 0) found++;
  if (found > MAX_PAGE_ORDER) return null;

  const [pfn] = freeLists[zone][found];
  removeFromList(zone, pfn, found);
  while (found > order) {
    found--;
    addToList(zone, buddyOf(pfn, found), found);
  }
  allocated.set(pfn, order);
  return pfn;
}

export function freeBlock(pfn: Pfn, order: Order): void {
  if (allocated.get(pfn) !== order) BUG(`no block of order ${order} is allocated at frame ${pfn}`);
  allocated.delete(pfn);
  release(pfnToPage(pfn).zone, pfn, order);
}
