import type { VirtAddr } from '../../kernel';
import type { Layout } from '../../machine/layout';
import { type Figure, type Segment, strip } from '../../referee/figure';

export interface Area {
  name?: string;
  /** The function that made it. */
  by?: string;
  /** In pages from the start of the window. */
  start: number;
  /** Without the guard page. */
  pages: number;
}

const endOf = ({ start, pages }: Area): number => start + pages + 1;

/** Which stretches of vmalloc's window are taken. */
export class Window {
  readonly areas = new Map<VirtAddr, Area>();
  readonly length: number;

  constructor(private readonly layout: Layout) {
    this.length = Number((layout.vmallocEnd - layout.vmallocStart) >> 12n);
  }

  contains(address: VirtAddr): boolean {
    return address >= this.layout.vmallocStart && address < this.layout.vmallocEnd;
  }

  pageOf(address: VirtAddr): number {
    return Number((address - this.layout.vmallocStart) >> 12n);
  }

  /** Why the area cannot be where it is, if it cannot. */
  objection(area: Area): { message: string; isOnlyGuard: boolean } | undefined {
    if (area.start < 0 || endOf(area) > this.length) {
      return { message: 'with its guard page it does not lie inside the window', isOnlyGuard: false };
    }
    for (const other of this.areas.values()) {
      if (area.start >= endOf(other) || other.start >= endOf(area)) continue;
      const isOnlyGuard = area.start + 1 === endOf(other) || other.start + 1 === endOf(area);
      return {
        message: isOnlyGuard ? 'no guard page separates it from its neighbour' : 'it overlaps a live area',
        isOnlyGuard,
      };
    }
    return undefined;
  }

  /** The largest area that each gap could hold. */
  gaps(): Area[] {
    const taken = [...this.areas.values()].sort((a, b) => a.start - b.start);
    return [0, ...taken.map(endOf)]
      .map((start, i) => ({ start, pages: (taken[i]?.start ?? this.length) - start - 1 }))
      .filter(({ pages }) => pages >= 0);
  }

  /** Some place where an area of this many pages could be. */
  placeFor(pages: number): Area | undefined {
    const gap = this.gaps().find((each) => each.pages >= pages);
    return gap && { start: gap.start, pages };
  }

  figure(extra: { expected?: Area; yours?: Area } = {}): Figure {
    const segments = (area: Area, tone: Segment['tone']): Segment[] => [
      { start: area.start, end: endOf(area) - 1, text: area.name ?? 'area', tone },
      { start: endOf(area) - 1, end: endOf(area), text: 'guard', tone: 'none' },
    ];
    const taken = [...this.areas.values()].sort((a, b) => a.start - b.start);
    const gaps = this.gaps().map((gap): Segment => ({
      start: gap.start,
      end: endOf(gap),
      text: 'free',
      tone: 'free',
    }));
    const rows = {
      window: [...taken.flatMap((area) => segments(area, 'used')), ...gaps],
      ...(extra.expected && { 'could be': segments(extra.expected, 'free') }),
      ...(extra.yours && { yours: segments(extra.yours, 'bad') }),
    };
    return strip(
      'The window, from VMALLOC_START',
      'page',
      rows,
      (extra.yours ?? extra.expected ?? taken.at(-1))?.start,
    );
  }
}
