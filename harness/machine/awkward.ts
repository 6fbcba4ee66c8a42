import type { Random } from './random';
import {
  type Arch,
  type FrameRange,
  type MachineSpec,
  ZONE_NAMES,
  type ZoneName,
  type ZoneSpec,
} from './spec';

export interface AwkwardOptions {
  arch?: Arch;
  /** About how many frames a zone has. The default is 128. */
  framesPerZone?: number;
}

/** Up to four ranges with odd edges. Some touch, and some have a hole between them. */
function awkwardRanges(random: Random, start: number, frames: number): FrameRange[] {
  const count = random.int(1, 4);
  const ranges: FrameRange[] = [];
  for (let at = start; ranges.length < count;) {
    const end = at + Math.max(1, Math.ceil((frames / count) * (random.int(70, 130) / 100)));
    ranges.push([at, end]);
    at = end + (random.chance(0.4) ? 0 : random.int(1, 9));
  }
  return ranges;
}

/**
 * A machine made to trip assumptions: a usable frame 0, holes, zones that meet at an odd frame, a zone that
 * is empty, and frames on both sides of 2 GiB or 4 GiB.
 */
export function awkwardMachine(random: Random, options: AwkwardOptions = {}): MachineSpec {
  const { arch = random.pick<Arch>(['x86-64', 'i386-pae']), framesPerZone = 128 } = options;
  const names: ZoneName[] = arch === 'x86-64' ? ['DMA', 'DMA32', 'NORMAL'] : ['DMA', 'NORMAL', 'HIGHMEM'];
  const empty = random.chance(0.25) ? random.pick(names.filter((name) => name !== 'NORMAL')) : undefined;
  let next = 0;
  const zones = names.map((name, i): ZoneSpec => {
    if (name === empty) return { name, ranges: [], marks: [0, 0, 0] };
    if (i === 2 && random.chance(0.7))
      next = random.pick([2 ** 19, 2 ** 20, 2 ** 20]) - random.int(0, framesPerZone / 2);
    const ranges = awkwardRanges(random, next, framesPerZone);
    next = ranges[ranges.length - 1][1];
    const [min, step] = [random.int(3, 3 + framesPerZone / 6), random.int(1, 1 + framesPerZone / 16)];
    let withheld = 0;
    const lowmemReserve = [0, 1, 2, 3, 4].map((type) => {
      const isAbove = names.slice(i + 1).includes(ZONE_NAMES[type]);
      return (withheld += isAbove ? random.int(1, 1 + framesPerZone / 10) : 0);
    });
    return { name, ranges: random.shuffled(ranges), marks: [min, min + step, min + 2 * step], lowmemReserve };
  });
  return { name: 'awkward', arch, memoryModel: random.pick(['flat', 'sparse'] as const), zones };
}
