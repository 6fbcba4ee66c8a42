/** Machines for generated calls, beyond the awkward ones. */
import type { Random } from './random';
import type { Arch, FrameRange, MachineSpec, ZoneName } from './spec';

export const anyArch = (random: Random): Arch => random.pick<Arch>(['x86-64', 'i386-pae']);

/** Three zones side by side, with these numbers of frames, from frame `start`. */
export function adjacentZones(random: Random, start: number, lengths: number[]): MachineSpec {
  const arch = start > 2 ** 17 ? 'x86-64' : anyArch(random);
  const names: ZoneName[] = arch === 'x86-64' ? ['DMA', 'DMA32', 'NORMAL'] : ['DMA', 'NORMAL', 'HIGHMEM'];
  let at = start;
  const zones = names.map((name, i) => ({ name, ranges: [[at, (at += lengths[i])] as FrameRange] }));
  return { name: 'custom', arch, memoryModel: random.pick(['flat', 'sparse'] as const), zones };
}

/** One zone of many short ranges that do not touch, in any order. */
export function islands(random: Random, count: number, longest: number): MachineSpec {
  let at = random.pick([0, 1, 2 ** 20 - 40]);
  const ranges = Array.from({ length: count }, (): FrameRange => {
    const range: FrameRange = [at, at + random.int(1, longest)];
    at = range[1] + random.int(1, 3);
    return range;
  });
  return {
    name: 'custom',
    arch: 'x86-64',
    memoryModel: 'flat',
    zones: [{ name: 'NORMAL', ranges: random.shuffled(ranges) }],
  };
}

/** With a frame taken out wherever two ranges touch, for the parts before the one that joins them. */
export function withoutSeams(machine: MachineSpec, isWithinZones = true): MachineSpec {
  const startsIn = (zones: MachineSpec['zones']): number[] =>
    zones.flatMap(({ ranges }) => ranges.map(([start]) => start));
  const zones = machine.zones.map((zone) => {
    const starts = startsIn(isWithinZones ? [zone] : machine.zones);
    const ranges = zone.ranges.map(([start, end]): FrameRange => [
      start,
      starts.includes(end) ? end - 1 : end,
    ]);
    return { ...zone, ranges: ranges.filter(([start, end]) => start < end) };
  });
  return { ...machine, zones };
}

/** With one range of each zone reported in two to four pieces, in any order. */
export function withSeams(random: Random, machine: MachineSpec): MachineSpec {
  const zones = machine.zones.map((zone) => {
    if (zone.ranges.length === 0) return zone;
    const [[start, end], ...rest] = zone.ranges;
    const cuts = Array.from({ length: random.int(1, 3) }, () => random.int(start, end));
    const edges = [...new Set([start, end, ...cuts])].sort((a, b) => a - b);
    return {
      ...zone,
      ranges: random.shuffled([...rest, ...edges.slice(1).map((edge, i): FrameRange => [edges[i], edge])]),
    };
  });
  return { ...machine, zones };
}
