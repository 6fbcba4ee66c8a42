import { type Figure, type Segment, strip } from '../../referee/figure';
import type { PageNumber } from '../../referee/page-tables';

export interface Event {
  start: PageNumber;
  end: PageNumber;
  becomes: 'readonly' | 'writable' | 'unmapped';
}

/** The history of mmap and munmap. The newest event that covers a page says what it is, so nothing is ever split. */
export class Reservations {
  private readonly newestFirst: Event[] = [];

  private current?: Event[];

  record(event: Event): void {
    this.newestFirst.unshift(event);
    this.current = undefined;
  }

  stateOf(page: PageNumber): Event['becomes'] {
    return this.newestFirst.find(({ start, end }) => start <= page && page < end)?.becomes ?? 'unmapped';
  }

  /** The pages at which the state can change. */
  private edges(): PageNumber[] {
    return [...new Set(this.newestFirst.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  }

  anyReserved(start: PageNumber, end: PageNumber): boolean {
    return this.ranges().some((range) => range.start < end && start < range.end);
  }

  wasUnmapped(start: PageNumber, end: PageNumber): boolean {
    return this.newestFirst.some(
      (event) => event.becomes === 'unmapped' && event.start < end && start < event.end,
    );
  }

  /** What is left of each mmap, lowest first. */
  ranges(): Event[] {
    if (this.current) return this.current;
    const [edges, ranges] = [this.edges(), [] as Event[]];
    let previous: Event | undefined;
    for (const [i, start] of edges.slice(0, -1).entries()) {
      const event = this.newestFirst.find((each) => each.start <= start && start < each.end);
      if (event && event.becomes !== 'unmapped') {
        if (event === previous) ranges[ranges.length - 1].end = edges[i + 1];
        else ranges.push({ start, end: edges[i + 1], becomes: event.becomes });
      }
      previous = event;
    }
    return (this.current = ranges);
  }

  get hasUnmapped(): boolean {
    return this.newestFirst.some(({ becomes }) => becomes === 'unmapped');
  }

  figure(touched: Iterable<PageNumber>, call?: [PageNumber, PageNumber]): Figure {
    const reserved = this.ranges().map(({ start, end, becomes }): Segment => ({
      start,
      end,
      text: becomes === 'writable' ? 'rw' : 'ro',
      tone: 'free',
    }));
    const rows = {
      reserved,
      mapped: [...touched].map((start): Segment => ({ start, end: start + 1, text: 'frame', tone: 'used' })),
      ...(call && {
        call: [{ start: call[0], end: Math.max(call[1], call[0] + 1), text: 'here', tone: 'bad' as const }],
      }),
    };
    return strip('User space', 'page', rows, call?.[0]);
  }
}
