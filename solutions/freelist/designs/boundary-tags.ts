/**
 * Boundary tags. Each fragment is recorded at both of its ends: one map leads from its start to its end, the other
 * from its end to its start. A freed run finds each neighbour with one lookup, so coalescing never searches.
 * Allocation takes the first fragment that fits and cuts from its top. A third map, of the allocated runs, catches
 * bad frees.
 */
import { BUG, type Pfn } from 'kmemlab/kernel';

// An end is the frame just past a fragment.
const endByStart = new Map<Pfn, Pfn>();
const startByEnd = new Map<Pfn, Pfn>();

/** The length of each allocated run, by its first frame. */
const allocated = new Map<Pfn, number>();

let freeCount = 0;

function tag(start: Pfn, end: Pfn): void {
  endByStart.set(start, end);
  startByEnd.set(end, start);
  freeCount += end - start;
}

function untag(start: Pfn, end: Pfn): void {
  endByStart.delete(start);
  startByEnd.delete(end);
  freeCount -= end - start;
}

export function addFreeRange(start: Pfn, end: Pfn): void {
  if (start >= end) return;
  const lowerStart = startByEnd.get(start);
  const upperEnd = endByStart.get(end);
  if (lowerStart !== undefined) untag(lowerStart, start);
  if (upperEnd !== undefined) untag(end, upperEnd);
  tag(lowerStart ?? start, upperEnd ?? end);
}

export function countFree(): number {
  return freeCount;
}

export function countFragments(): number {
  return endByStart.size;
}

export function largestFragment(): number {
  let largest = 0;
  for (const [start, end] of endByStart) largest = Math.max(largest, end - start);
  return largest;
}

export function allocFrames(count: number): Pfn | null {
  for (const [start, end] of endByStart) {
    const pfn = end - count;
    if (pfn < start) continue;
    untag(start, end);
    if (pfn > start) tag(start, pfn);
    allocated.set(pfn, count);
    return pfn;
  }
  return null;
}

export function freeFrames(pfn: Pfn, count: number): void {
  if (allocated.get(pfn) !== count) BUG(`no allocated run of ${count} frames starts at frame ${pfn}`);
  allocated.delete(pfn);
  addFreeRange(pfn, pfn + count);
}
