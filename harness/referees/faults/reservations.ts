import { type Figure, type Segment, strip } from '../../referee/figure';
import type { PageNumber } from '../../referee/page-tables';

interface Event {
  start: PageNumber;
  end: PageNumber;
  becomes: 'readonly' | 'writable' | 'unmapped';
}

/** The history of mmap and munmap. The newest event that covers a page says what it is, so nothing is ever split. */
export class Reservations {
  private readonly newestFirst: Event[] = [];

  record(event: Event): void {
    this.newestFirst.unshift(event);
  }

  stateOf(page: PageNumber): Event['becomes'] {
    return this.newestFirst.find(({ start, end }) => start <= page && page < end)?.becomes ?? 'unmapped';
  }

  /** The pages at which the state can change. */
  private edges(): PageNumber[] {
    return [...new Set(this.newestFirst.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  }

  anyReserved(start: PageNumber, end: PageNumber): boolean {
    return [start, ...this.edges()].some(
      (page) => page >= start && page < end && this.stateOf(page) !== 'unmapped',
    );
  }

  get hasUnmapped(): boolean {
    return this.newestFirst.some(({ becomes }) => becomes === 'unmapped');
  }

  figure(touched: Iterable<PageNumber>, call?: [PageNumber, PageNumber]): Figure {
    const edges = this.edges();
    const reserved = edges
      .slice(0, -1)
      .map((start, i): Segment => ({ start, end: edges[i + 1], text: this.stateOf(start), tone: 'free' }))
      .filter(({ text }) => text !== 'unmapped')
      .map((segment) => ({ ...segment, text: segment.text === 'writable' ? 'rw' : 'ro' }));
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
