import { PAGE_SIZE, type Pfn } from '../../kernel';
import { type Figure, type Segment, strip, table } from '../../referee/figure';

export interface Slab {
  cache: Cache;
  pfn: Pfn;
  order: number;
  /** The name of each live object, by its offset in the slab. */
  live: Map<number, string | undefined>;
  /** The most that have been live in it at once. */
  peak: number;
}

export interface Cache {
  id: number;
  name?: string;
  objectSize: number;
  align: number;
  dma: boolean;
  slabs: Set<Slab>;
  /** By order: the most objects that one slab has held. A design's overhead is its own, so it is observed. */
  capacity: number[];
  /** How many frees have left one of its slabs empty. */
  emptied: number;
}

export const bytesIn = ({ order }: Slab): number => PAGE_SIZE << order;

export const strideOf = ({ objectSize, align }: Cache): number => Math.ceil(objectSize / align) * align;

/** Half of what would fit with no overhead at all. */
export function leastCapacity(slab: Slab): number {
  return Math.max(1, Math.floor(bytesIn(slab) / strideOf(slab.cache) / 2));
}

/** The offset of a live object that shares a byte with this stretch of the slab. */
export function liveObjectIn(slab: Slab, offset: number, length: number): number | undefined {
  const { objectSize, align } = slab.cache;
  for (
    let at = Math.max(0, Math.floor((offset - objectSize) / align) + 1) * align;
    at < offset + length;
    at += align
  ) {
    if (slab.live.has(at)) return at;
  }
  return undefined;
}

export function slabFigure(slab: Slab, yours?: number): Figure {
  const object = (start: number, text: string, tone: Segment['tone']): Segment => ({
    start,
    end: start + slab.cache.objectSize,
    text,
    tone,
  });
  const rows = {
    slab: [{ start: 0, end: bytesIn(slab), text: 'slab', tone: 'free' as const }],
    live: [...slab.live].map(([offset, name]) => object(offset, name ?? 'used', 'used')),
    ...(yours !== undefined && { yours: [object(yours, 'new', 'bad')] }),
  };
  return strip(`The slab at frame ${slab.pfn}`, 'byte', rows, yours);
}

export function cacheFigure({ name, objectSize, slabs, capacity }: Cache): Figure {
  const shown = [...slabs].sort((a, b) => a.live.size - b.live.size).slice(0, 6);
  const rows = shown.map(({ pfn, order, live }) => [pfn, order, live.size, capacity[order] ?? 0]);
  const title = `Cache ${name ? `${name} ` : ''}of ${objectSize}-byte objects: ${slabs.size} slab${slabs.size === 1 ? '' : 's'}`;
  return table(title, ['frame', 'order', 'live', 'most seen in one'], rows);
}
