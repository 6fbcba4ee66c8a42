/** The buddy allocator. README.md explains each part; `npm run watch` shows where you are. */
import { BUG, machine, MAX_PAGE_ORDER, type Order, PAGE_SIZE, type Pfn, pfnToPage, pfnValid, todo, type ZoneType } from 'kmemlab/kernel';

/** `freeLists[zone][order]` holds the first frame of each free block. Keep it, or use a design of your own. */
const freeLists: Set<Pfn>[][] = [];
for (const zone of machine.zones) {
  freeLists[zone.type] = Array.from({ length: MAX_PAGE_ORDER + 1 }, () => new Set<Pfn>());
}

/** Some member of a list, or undefined if it is empty. It stays in the list. */
function anyOf(list: Set<Pfn>): Pfn | undefined {
  const [first] = list;
  return first;
}

/** The order of the smallest block that holds this many bytes (one or more). It may exceed MAX_PAGE_ORDER. */
export function orderForSize(bytes: number): Order {
  return todo('Part 1: a block of order n holds PAGE_SIZE * 2 ** n bytes');
}

/**
 * The first frame of the block that pairs with this one.
 *
 *   order 2:  pfn    0b10100
 *             buddy  0b10000
 *                        ^ bit `order` differs
 */
export function buddyOf(pfn: Pfn, order: Order): Pfn {
  return todo('Part 2: buddyOf is one line');
}

/** The first frame of the block of the next order that this block and its buddy make. */
export function mergedPfn(pfn: Pfn, order: Order): Pfn {
  return todo('Part 2: mergedPfn is one line');
}

/** Boot calls this once for each stretch of usable memory: frames `start` up to, not including, `end`. */
export function addFreeRange(zone: ZoneType, start: Pfn, end: Pfn): void {
  todo('Part 3: carve the range into aligned blocks');
}

/** How many free blocks the zone has of each order, from 0 to MAX_PAGE_ORDER. */
export function freeBlockCounts(zone: ZoneType): number[] {
  return todo('Part 3: one count for each list');
}

/** The first frame of 2^order contiguous frames of the zone, or null if it has no block that large. */
export function allocBlock(zone: ZoneType, order: Order): Pfn | null {
  return todo('Part 4: find, then split');
}

/** Gives back a block that allocBlock returned. Anything else is a BUG() (part 6). */
export function freeBlock(pfn: Pfn, order: Order): void {
  todo('Part 5: merge for as long as the buddy is free');
}
