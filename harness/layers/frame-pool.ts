import type { Order, Pfn, ZoneType } from '../kernel';
import type { Computer } from '../machine/computer';
import type { ZoneLayout } from '../machine/layout';

/** The aligned places in one zone where a block of one order could go, visited in a scattered order. */
class Places {
  readonly count: number;
  cursor = 0;
  private readonly runs: [first: number, count: number][];

  constructor(
    zone: ZoneLayout,
    private readonly size: number,
  ) {
    this.runs = zone.ranges.map(([start, end]) => {
      const first = Math.ceil(start / size);
      return [first, Math.max(0, Math.floor(end / size) - first)];
    });
    this.count = this.runs.reduce((sum, [, count]) => sum + count, 0);
  }

  /** The highest place, then the lowest (which may be frame 0), then every other one downwards, then the rest. */
  at(turn: number): Pfn {
    const { count } = this;
    const half = Math.floor(count / 2);
    const n = turn === 0 ? 0 : turn - 1;
    let index = turn === 1 ? 0 : n < half ? count - 1 - 2 * n : count - 2 - 2 * (n - half);
    if (count === 1) index = 0;
    for (const [first, length] of this.runs) {
      if (index < length) return (first + index) * this.size;
      index -= length;
    }
    throw new RangeError(`No place number ${turn}`);
  }
}

/**
 * Where the stand-ins get their frames. It searches for an empty place: it has no free lists and never
 * splits or merges, so it is no answer to the buddy exercise. Frames come scattered and high ones first.
 */
export class FramePool {
  private readonly taken = new Set<Pfn>();
  private readonly takenInZone = [0, 0, 0, 0, 0];
  private readonly places = new Map<number, Places>();
  /** The last block given back, of each zone and order. It is reused first, as a hot page would be. */
  private readonly lastFreed = new Map<number, Pfn>();

  constructor(private readonly computer: Computer) {}

  freePages(zone: ZoneLayout): number {
    return zone.managedPages - this.takenInZone[zone.type];
  }

  private isEmpty(pfn: Pfn, size: number): boolean {
    let frame = pfn;
    while (frame < pfn + size && !this.taken.has(frame)) frame++;
    this.computer.work += 10 * (frame - pfn + 1);
    return frame === pfn + size;
  }

  /** The block that `take` would give. */
  find(zone: ZoneLayout, order: Order): Pfn | undefined {
    const [key, size] = [keyOf(zone.type, order), 2 ** order];
    if (this.freePages(zone) < size) return undefined;
    const hot = this.lastFreed.get(key);
    if (hot !== undefined && this.isEmpty(hot, size)) return hot;
    const places = this.places.get(key) ?? new Places(zone, size);
    this.places.set(key, places);
    for (let tried = 0; tried < places.count; tried++) {
      const pfn = places.at(places.cursor);
      if (this.isEmpty(pfn, size)) return pfn;
      places.cursor = (places.cursor + 1) % places.count;
    }
    return undefined;
  }

  take(zone: ZoneLayout, order: Order): Pfn | null {
    const pfn = this.find(zone, order);
    if (pfn === undefined) return null;
    for (let i = 0; i < 2 ** order; i++) this.taken.add(pfn + i);
    this.takenInZone[zone.type] += 2 ** order;
    this.computer.witness?.taken(pfn, 2 ** order);
    return pfn;
  }

  giveBack(pfn: Pfn, order: Order): void {
    const zone = this.computer.zoneHolding(pfn);
    if (!zone) throw new RangeError(`Frame ${pfn} is not memory`);
    for (let i = 0; i < 2 ** order; i++) this.taken.delete(pfn + i);
    this.takenInZone[zone.type] -= 2 ** order;
    this.computer.witness?.freed(pfn);
    this.lastFreed.set(keyOf(zone.type, order), pfn);
  }
}

const keyOf = (zone: ZoneType, order: Order): number => 16 * order + zone;
