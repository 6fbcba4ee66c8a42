import { type FrameRange, type MachineSpec } from './spec';

const TOP_BLOCK = 1024;
const MAX_FRAMES = 3 * TOP_BLOCK;
const MAX_WINDOW_PAGES = 4096;

/** The same machine with long ranges cut and wide gaps closed. Every frame keeps its place in its largest block. */
export function scaledDown(machine: MachineSpec): MachineSpec {
  const moved = new Map<number, number>();
  let [end, newEnd] = [0, 0];
  for (const [from, to] of machine.zones.flatMap((zone) => zone.ranges).sort((a, b) => a[0] - b[0])) {
    const gap = from - end;
    const start = newEnd + (gap > TOP_BLOCK ? gap % TOP_BLOCK || TOP_BLOCK : gap);
    const cut = Math.max(0, Math.ceil((to - from - MAX_FRAMES) / TOP_BLOCK)) * TOP_BLOCK;
    [end, newEnd] = [to, start + to - from - cut];
    moved.set(from, start).set(-to, newEnd);
  }
  const isLarge = end > newEnd;
  const zones = machine.zones.map((zone) => ({
    ...zone,
    ranges: zone.ranges.map(([from, to]): FrameRange => [
      moved.get(from) as number,
      moved.get(-to) as number,
    ]),
  }));
  const [skip, pages] = machine.window ?? [0, Infinity];
  return {
    ...machine,
    ...(isLarge && { name: 'custom', zones, minFreeKbytes: undefined }),
    window: [skip, Math.min(pages, MAX_WINDOW_PAGES)],
  };
}
