/** Works out everything that follows from a MachineSpec. */
import { type Machine, PAGE_SIZE, type Zone, ZONE_HIGHMEM } from '../kernel';
import { type MachineMessage, PAGES_PER_SECTION } from '../kernel/machine';
import { ARCHITECTURES } from './arch';
import {
  checkSpec,
  type FrameRange,
  framesIn,
  joined,
  type MachineSpec,
  type ZoneSpec,
  zoneType,
} from './spec';
import { defaultMinFreeKbytes, lowmemReserve, watermarks } from './watermarks';

export const LINUX_SIZE_CLASSES = [8, 16, 32, 64, 96, 128, 192, 256, 512, 1024, 2048, 4096, 8192];

export interface ZoneLayout extends Zone {
  /** Sorted, with neighbours joined. */
  readonly ranges: readonly FrameRange[];
}

/** The Machine that a submission sees, and where the holes are, which it does not. */
export interface Layout extends Machine {
  readonly zones: readonly ZoneLayout[];
}

function layOutZones(spec: MachineSpec): ZoneLayout[] {
  const specs: ZoneSpec[] = [
    ...spec.zones.filter(({ name }) => name !== 'MOVABLE'),
    { name: 'MOVABLE', ranges: [] },
  ];
  const sizes = specs.map((zone) => ({ type: zoneType(zone.name), managedPages: framesIn(zone.ranges) }));
  const minFreeKbytes = spec.minFreeKbytes ?? defaultMinFreeKbytes(sizes);
  return specs.map((zone, i) => {
    const ranges = joined(zone.ranges);
    const [min, low, high] = zone.marks ?? watermarks(sizes[i], sizes, minFreeKbytes);
    return {
      ...sizes[i],
      name: zone.name,
      startPfn: ranges[0]?.[0] ?? 0,
      endPfn: ranges.at(-1)?.[1] ?? 0,
      min,
      low,
      high,
      lowmemReserve: zone.lowmemReserve ?? lowmemReserve(sizes[i], sizes),
      ranges,
    };
  });
}

export function layOut(spec: MachineSpec): Layout {
  checkSpec(spec);
  const arch = ARCHITECTURES[spec.arch];
  const zones = layOutZones(spec);
  const bytes = (pages: number): bigint => BigInt(pages) * BigInt(PAGE_SIZE);
  const lowmemEnd = Math.max(...zones.map((zone) => (zone.type < ZONE_HIGHMEM ? zone.endPfn : 0)));
  const vmallocStart = arch.vmallocStart + bytes(spec.window?.[0] ?? 0);
  const vmallocEnd = spec.window ? vmallocStart + bytes(spec.window[1]) : arch.vmallocEnd;
  if (vmallocEnd > arch.vmallocEnd)
    throw new Error(`Machine ${spec.name}: its window ends past the architecture's`);
  return {
    name: spec.name,
    memoryModel: spec.memoryModel,
    zones,
    totalPages: zones.reduce((sum, zone) => sum + zone.managedPages, 0),
    sizeClasses: spec.sizeClasses ?? LINUX_SIZE_CLASSES,
    pageOffset: arch.pageOffset,
    highMemory: arch.pageOffset + bytes(lowmemEnd),
    vmallocStart,
    vmallocEnd,
    levels: arch.levels,
  };
}

/** What the guest's `installMachine` reads. */
export function describeForGuest(layout: Layout): string {
  const { pageOffset, highMemory, vmallocStart, vmallocEnd, levels, zones, ...plain } = layout;
  const sections = new Set<number>();
  for (const [start, end] of zones.flatMap((zone) => zone.ranges)) {
    for (let at = Math.floor(start / PAGES_PER_SECTION); at * PAGES_PER_SECTION < end; at++) sections.add(at);
  }
  const addresses = Object.entries({ pageOffset, highMemory, vmallocStart, vmallocEnd });
  const message: MachineMessage = {
    machine: { ...plain, zones: zones.map((zone) => ({ ...zone, ranges: undefined })) },
    addresses: Object.fromEntries(addresses.map(([name, value]) => [name, String(value)])),
    levels: levels.map((level) => ({ ...level, tableFlags: String(level.tableFlags) })),
    sections: [...sections],
  };
  return JSON.stringify(message);
}
