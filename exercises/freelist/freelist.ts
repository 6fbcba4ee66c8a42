/** One free list. README.md explains each part; `npm run watch` shows where you are. */
import { BUG, type Pfn, todo } from 'kmemlab/kernel';

interface Fragment {
  start: Pfn;
  count: number;
}

/** The free fragments. Keep them ordered by address or by size, as you prefer. */
const fragments: Fragment[] = [];

/** Boot calls this once for each stretch of usable memory: frames `start` up to, not including, `end`. */
export function addFreeRange(start: Pfn, end: Pfn): void {
  todo('Part 1: one new fragment, which part 4 will coalesce');
}

/** How many frames are free. */
export function countFree(): number {
  return todo('Part 1: add up the fragments');
}

export function countFragments(): number {
  return todo('Part 1: countFragments is one line');
}

/** How many frames the largest fragment has, or 0 if nothing is free. */
export function largestFragment(): number {
  return todo('Part 1: the list may be empty');
}

/** The first of `count` (one or more) contiguous frames, or null if no fragment is that large. */
export function allocFrames(count: number): Pfn | null {
  return todo('Part 2: find a fragment, and cut one end off');
}

/** Gives back a run that allocFrames returned. Anything else is a BUG() (part 5). */
export function freeFrames(pfn: Pfn, count: number): void {
  todo('Part 3: back into the list');
}
