/** A machine as data: what profiles, scenarios and replay tokens hold. */
import type { Pfn, ZoneType } from '../kernel';

/** In the order of the `ZONE_*` constants. */
export const ZONE_NAMES = ['DMA', 'DMA32', 'NORMAL', 'HIGHMEM', 'MOVABLE'] as const;
export type ZoneName = (typeof ZONE_NAMES)[number];

export type Arch = 'x86-64' | 'i386-pae';

/** Frames from the first up to, not including, the second. */
export type FrameRange = [start: Pfn, end: Pfn];

export interface ZoneSpec {
  name: ZoneName;
  /** The usable frames, in the order in which boot reports them. None makes an empty zone. */
  ranges: FrameRange[];
  /** Min, low and high. Left out, they follow Linux's formula. */
  marks?: [min: number, low: number, high: number];
  /** Pages withheld for each zone type, lowest first. Left out, they follow Linux's formula. */
  lowmemReserve?: number[];
}

export interface MachineSpec {
  name: string;
  arch: Arch;
  memoryModel: 'flat' | 'sparse';
  /** The configured zones, lowest first. NORMAL must be one; MOVABLE is always configured and is added. */
  zones: ZoneSpec[];
  /** Linux's `vm.min_free_kbytes`. Left out, it follows Linux's formula. */
  minFreeKbytes?: number;
  /** Narrows the vmalloc window: pages skipped at the start of the architecture's own, then pages kept. */
  window?: [skip: number, pages: number];
  /** Left out, Linux's. */
  sizeClasses?: number[];
}

export const zoneType = (name: ZoneName): ZoneType => ZONE_NAMES.indexOf(name);

export const framesIn = (ranges: readonly FrameRange[]): number =>
  ranges.reduce((sum, [start, end]) => sum + end - start, 0);

/** Sorted, with neighbours joined. */
export function joined(ranges: readonly FrameRange[]): FrameRange[] {
  const result: FrameRange[] = [];
  for (const [start, end] of [...ranges].sort((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last?.[1] === start) last[1] = end;
    else result.push([start, end]);
  }
  return result;
}

/** 8 GiB. Designs that index a typed array by frame number rely on it. */
const MAX_PFN = 2 ** 21;
/** Where low memory ends on the recorded PAE kernel: a little under 896 MiB. */
const PAE_LOWMEM_END = 225_278;

function zoneProblem(spec: MachineSpec): string | undefined {
  let [previousType, previousEnd] = [-1, 0];
  for (const { name, ranges } of spec.zones) {
    if (zoneType(name) <= previousType) return `zone ${name} is unknown, repeated or out of order`;
    if (name === (spec.arch === 'x86-64' ? 'HIGHMEM' : 'DMA32')) return `${spec.arch} has no zone ${name}`;
    if (name === 'MOVABLE' && ranges.length > 0) return 'zone MOVABLE must be empty';
    previousType = zoneType(name);
    const limit = spec.arch === 'i386-pae' && name !== 'HIGHMEM' ? PAE_LOWMEM_END : MAX_PFN;
    for (const [start, end] of [...ranges].sort((a, b) => a[0] - b[0])) {
      if (
        !Number.isInteger(start) ||
        !Number.isInteger(end) ||
        start < previousEnd ||
        end <= start ||
        end > limit
      ) {
        return `frames [${start}, ${end}) of zone ${name} must be whole numbers, above every lower range, and end by ${limit}`;
      }
      previousEnd = end;
    }
  }
  return spec.zones.some((zone) => zone.name === 'NORMAL') ? undefined : 'it has no zone NORMAL';
}

/** Why no such machine can exist, if none can. */
export function specProblem(spec: MachineSpec): string | undefined {
  return ['x86-64', 'i386-pae'].includes(spec.arch)
    ? zoneProblem(spec)
    : "its arch must be 'x86-64' or 'i386-pae'";
}

export function checkSpec(spec: MachineSpec): void {
  const problem = specProblem(spec);
  if (problem) throw new Error(`Machine ${spec.name} is not possible: ${problem}`);
}
