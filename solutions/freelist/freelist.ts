/**
 * One list of free fragments, ordered by address, with first fit.
 *
 * Order by address makes coalescing easy: the only fragments that a freed run can touch are the two
 * between which it belongs.
 */
import { BUG, type Pfn } from 'kmemlab/kernel';

interface Fragment {
  start: Pfn;
  count: number;
}

const fragments: Fragment[] = [];

/** The length of each allocated run, by its first frame. */
const allocated = new Map<Pfn, number>();

/** Joins the fragment at `index` with the next one, if they touch. */
function joinWithNext(index: number): void {
  if (index < 0 || index + 1 >= fragments.length) return;
  const [lower, upper] = [fragments[index], fragments[index + 1]];
  if (lower.start + lower.count !== upper.start) return;
  lower.count += upper.count;
  fragments.splice(index + 1, 1);
}

function release(start: Pfn, count: number): void {
  let index = 0;
  while (index < fragments.length && fragments[index].start < start) index++;
  fragments.splice(index, 0, { start, count });
  joinWithNext(index);
  joinWithNext(index - 1);
}

export function addFreeRange(start: Pfn, end: Pfn): void {
  release(start, end - start);
}

export function countFree(): number {
  return fragments.reduce((sum, { count }) => sum + count, 0);
}

export function countFragments(): number {
  return fragments.length;
}

export function largestFragment(): number {
  return fragments.reduce((largest, { count }) => Math.max(largest, count), 0);
}

export function allocFrames(count: number): Pfn | null {
  const index = fragments.findIndex((fragment) => fragment.count >= count);
  if (index < 0) return null;
  const fragment = fragments[index];
  const pfn = fragment.start;
  fragment.start += count;
  fragment.count -= count;
  if (fragment.count === 0) fragments.splice(index, 1);
  allocated.set(pfn, count);
  return pfn;
}

export function freeFrames(pfn: Pfn, count: number): void {
  if (allocated.get(pfn) !== count) BUG(`no run of ${count} frames is allocated at frame ${pfn}`);
  allocated.delete(pfn);
  release(pfn, count);
}
