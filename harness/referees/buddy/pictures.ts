import type { Pfn } from '../../kernel';
import { bad, type Figure, type Segment, strip, table, type Tone } from '../../referee/figure';
import type { HeldBlock } from '../../referee/held-blocks';
import { type FreeFrames, ORDERS } from './free-frames';

export interface NamedBlock extends HeldBlock {
  name?: string;
}

export function segmentOf({ pfn, order, name }: NamedBlock, tone: Tone): Segment {
  return {
    start: pfn,
    end: pfn + 2 ** order,
    text: name ?? (tone === 'used' ? 'used' : `order ${order}`),
    tone,
  };
}

export function liveSegments({ zone }: FreeFrames, live: Iterable<NamedBlock>): Segment[] {
  return [...live]
    .filter(({ pfn }) => pfn >= zone.startPfn && pfn < zone.endPfn)
    .map((block) => segmentOf(block, 'used'));
}

/** The zone as it must be: free blocks and allocated ones. Holes are the gaps. */
export function zoneSegments(frames: FreeFrames, live: Iterable<NamedBlock>): Segment[] {
  return [...frames.blocks().map((block) => segmentOf(block, 'free')), ...liveSegments(frames, live)];
}

export function zoneStrip(frames: FreeFrames, rows: Record<string, Segment[]>, focus: Pfn): Figure {
  return strip(`ZONE_${frames.zone.name}`, 'frame', rows, focus);
}

export function countsTable(expected: number[], yours: number[]): Figure {
  const last = ORDERS.findLastIndex((order) => expected[order] !== 0 || yours[order] !== 0);
  const orders = ORDERS.slice(0, Math.max(last, 0) + 1);
  return table(
    'Free blocks',
    ['order', ...orders.map(String)],
    [
      ['expected', ...orders.map((order) => expected[order])],
      [
        'yours',
        ...orders.map((order) => (yours[order] === expected[order] ? yours[order] : bad(yours[order]))),
      ],
    ],
  );
}
