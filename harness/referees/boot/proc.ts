/** The tables that Linux shows under /proc. */
import { PAGE_SIZE } from '../../kernel';
import { ORDERS } from '../buddy/free-frames';
import { type Figure, table } from '../../referee/figure';
import { hex } from '../../referee/returns';
import type { Stack } from './stack';

const MAX_AREAS = 12;

export function procTables({ frames, slab, vmalloc }: Stack, kmallocCaches: Map<number, number>): Figure[] {
  const zones = frames
    .filter(({ zone }) => zone.managedPages > 0)
    .map((each) => [each.zone.name, ...each.counts()]);
  const own = [...(slab?.caches.values() ?? [])].sort((a, b) => b.objectSize - a.objectSize);
  const caches = slab
    ? own.map(({ objectSize, dma, slabs, capacity }) => {
        const all = [...slabs];
        const sum = (count: (each: (typeof all)[number]) => number): number =>
          all.reduce((total, each) => total + count(each), 0);
        const name = `${dma ? 'dma-' : ''}kmalloc-${objectSize}`;
        return [
          name,
          sum(({ live }) => live.size),
          objectSize,
          Math.max(0, ...capacity.filter(Boolean)),
          all.length,
          sum(({ order }) => 2 ** order),
        ];
      })
    : [...kmallocCaches]
        .sort(([a], [b]) => b - a)
        .map(([size, live]) => [`kmalloc-${size}`, live, size, '-', '-', '-']);
  const areas = [...(vmalloc?.window.areas ?? [])].sort(([, a], [, b]) => a.start - b.start);
  const ranges = areas.slice(0, MAX_AREAS).map(([start, { pages }]) => {
    const size = (pages + 1) * PAGE_SIZE;
    return [`${hex(start)}-${hex(start + BigInt(size))}`, size, pages];
  });
  return [
    table('/proc/buddyinfo', ['zone', ...ORDERS.map(String)], zones),
    table('/proc/slabinfo', ['name', 'active_objs', 'objsize', 'most in a slab', 'slabs', 'pages'], caches),
    table(
      `/proc/vmallocinfo${areas.length > MAX_AREAS ? `, the first ${MAX_AREAS} of ${areas.length}` : ''}`,
      ['range', 'size', 'pages'],
      ranges,
    ),
  ];
}
