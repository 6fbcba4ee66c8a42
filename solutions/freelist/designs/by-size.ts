/**
 * Best fit on one list of fragments, ordered by size. The first fragment that is large enough is the tightest, and
 * the last is the largest. The order says nothing about addresses, so a free searches the whole list for neighbours.
 * A map of the allocated runs catches bad frees.
 */
import { BUG, type Pfn } from 'kmemlab/kernel';

interface Fragment {
  start: Pfn;
  count: number;
}

/** Smallest first. */
const fragments: Fragment[] = [];

/** The length of each allocated run, by its first frame. */
const allocated = new Map<Pfn, number>();

function insert(start: Pfn, count: number): void {
  const index = fragments.findIndex((fragment) => fragment.count >= count);
  fragments.splice(index < 0 ? fragments.length : index, 0, { start, count });
}

/** Removes and returns the smallest fragment that matches. */
function take(matches: (fragment: Fragment) => boolean): Fragment | undefined {
  const index = fragments.findIndex(matches);
  return index < 0 ? undefined : fragments.splice(index, 1)[0];
}

export function addFreeRange(start: Pfn, end: Pfn): void {
  if (start >= end) return;
  const below = take((fragment) => fragment.start + fragment.count === start);
  const above = take((fragment) => fragment.start === end);
  const first = below?.start ?? start;
  insert(first, end + (above?.count ?? 0) - first);
}

export function countFree(): number {
  return fragments.reduce((sum, fragment) => sum + fragment.count, 0);
}

export function countFragments(): number {
  return fragments.length;
}

export function largestFragment(): number {
  return fragments.length === 0 ? 0 : fragments[fragments.length - 1].count;
}

export function allocFrames(count: number): Pfn | null {
  const best = take((fragment) => fragment.count >= count);
  if (best === undefined) return null;
  if (best.count > count) insert(best.start + count, best.count - count);
  allocated.set(best.start, count);
  return best.start;
}

export function freeFrames(pfn: Pfn, count: number): void {
  if (allocated.get(pfn) !== count) BUG(`no allocated run of ${count} frames starts at frame ${pfn}`);
  allocated.delete(pfn);
  addFreeRange(pfn, pfn + count);
}
