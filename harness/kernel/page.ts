import { BUG } from './bug';
import { ZONE_HIGHMEM } from './constants';
import { machine, PAGES_PER_SECTION, presentSections } from './machine';
import type { Order, Pfn, ZoneType } from './types';

/** The descriptor of one frame: Linux's `struct page`. Get one from `pfnToPage`; each frame has just one. */
export class Page {
  // These three are yours, to use or to ignore. Nothing else reads or resets them.
  isBuddy = false;
  order: Order = 0;
  private: unknown = null;

  /** @internal */
  constructor(
    /** The zone whose span holds the frame. Frames between two zones count as the lower one's. */
    readonly zone: ZoneType,
    /** @internal */
    readonly _pfn: Pfn,
  ) {}
}

/** Made on first use, so a 6 GiB machine costs only what is touched. */
const descriptors = new Map<Pfn, Page>();

/**
 * Whether the frame has a descriptor, which does not mean that it is usable memory.
 *
 *   flat:    one array from the first frame to the last, holes included
 *   sparse:  one array for each 128 MiB section that holds any memory
 */
export function pfnValid(pfn: Pfn): boolean {
  if (!Number.isInteger(pfn)) return false;
  if (machine.memoryModel === 'sparse') return presentSections.has(Math.floor(pfn / PAGES_PER_SECTION));
  const spans = machine.zones;
  let [below, above] = [false, false];
  for (let i = 0; i < spans.length; i++) {
    if (spans[i].startPfn === spans[i].endPfn) continue;
    below ||= spans[i].startPfn <= pfn;
    above ||= pfn < spans[i].endPfn;
  }
  return below && above;
}

/** The frame's descriptor. It is a BUG() to ask for one that `pfnValid` denies. */
export function pfnToPage(pfn: Pfn): Page {
  let page = descriptors.get(pfn);
  if (page === undefined) {
    if (!pfnValid(pfn)) BUG(`pfnToPage(${pfn}): that frame has no descriptor; pfnValid() would have said so`);
    const { zones } = machine;
    let i = zones.length - 1;
    while (i > 0 && (pfn < zones[i].startPfn || zones[i].startPfn === zones[i].endPfn)) i--;
    descriptors.set(pfn, (page = new Page(zones[i].type, pfn)));
  }
  return page;
}

export function pageToPfn(page: Page): Pfn {
  if (!(page instanceof Page))
    throw new TypeError(`Expected a Page, but got ${page === null ? null : typeof page}`);
  return page._pfn;
}

/** Whether the frame lies beyond the linear map. */
export function isHighmem(page: Page): boolean {
  return page.zone === ZONE_HIGHMEM;
}
