import { BUG } from './bug';
import type { Pfn, VirtAddr, ZoneType } from './types';

export interface Zone {
  readonly type: ZoneType;
  readonly name: string;
  /** The zone spans startPfn up to, not including, endPfn. There can be holes in between. */
  readonly startPfn: Pfn;
  readonly endPfn: Pfn;
  /** How many usable frames it has. A zone can be configured and have none. */
  readonly managedPages: number;
  /** Watermarks, in pages. */
  readonly min: number;
  readonly low: number;
  readonly high: number;
  /** `lowmemReserve[highest]`: pages withheld from requests whose highest allowed zone is `highest`. */
  readonly lowmemReserve: readonly number[];
}

export interface PagingLevel {
  readonly name: string;
  /** The lowest address bit that indexes a table of this level. */
  readonly shift: number;
  /** How many 8-byte entries such a table has. */
  readonly entries: number;
  /** The flags for an entry of this level that points to a table of the next. */
  readonly tableFlags: bigint;
}

export interface Machine {
  readonly name: string;
  readonly memoryModel: 'flat' | 'sparse';
  /** The configured zones, lowest first. The index in this list is not the zone's type. */
  readonly zones: readonly Zone[];
  /** Usable frames in all zones. */
  readonly totalPages: number;
  /** kmalloc's object sizes in bytes, ascending. The last is KMALLOC_MAX_CACHE_SIZE. */
  readonly sizeClasses: readonly number[];
  /** The linear map covers pageOffset up to, not including, highMemory. */
  readonly pageOffset: VirtAddr;
  readonly highMemory: VirtAddr;
  /** vmalloc's window is vmallocStart up to, not including, vmallocEnd. */
  readonly vmallocStart: VirtAddr;
  readonly vmallocEnd: VirtAddr;
  /** The page-table levels, root first. The last holds the entries that map pages. */
  readonly levels: readonly PagingLevel[];
}

/** The machine that your code is running on. It is ready before the first line of your file runs. */
export const machine = {} as Machine;

/** The zone of that type. It is a BUG() to ask for one that the machine does not configure. */
export function zoneOf(type: ZoneType): Zone {
  const { zones } = machine;
  for (let i = 0; i < zones.length; i++) if (zones[i].type === type) return zones[i];
  return BUG(`zoneOf(${type}): ${machine.name} has no such zone`);
}

/** The memory model's sections that hold any memory. Only the sparse model uses them. */
export const presentSections = new Set<number>();

export const PAGES_PER_SECTION = 32_768;

/** A Machine as JSON can hold it: bigints are strings. */
export interface MachineMessage {
  machine: Omit<Machine, 'pageOffset' | 'highMemory' | 'vmallocStart' | 'vmallocEnd' | 'levels'>;
  addresses: Record<string, string>;
  levels: (Omit<PagingLevel, 'tableFlags'> & { tableFlags: string })[];
  sections: number[];
}

export function installMachine(json: string): void {
  const message = JSON.parse(json) as MachineMessage;
  const levels = message.levels.map((level) => ({ ...level, tableFlags: BigInt(level.tableFlags) }));
  Object.assign(machine, message.machine, { levels });
  for (const [name, value] of Object.entries(message.addresses))
    Object.assign(machine, { [name]: BigInt(value) });
  for (const section of message.sections) presentSections.add(section);
}
