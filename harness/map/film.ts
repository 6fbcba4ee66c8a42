/** All that happened to a machine's memory during some calls. It is plain data, and any moment can be had from it. */
import type { Pfn, ZoneType } from '../kernel';
import type { MachineSpec } from '../machine/spec';
import type { Use } from '../machine/witness';
import type { PageNumber } from '../referee/page-tables';

/** Something that holds after the step `from`, and no longer after the step `until`. */
export interface Lasting {
  from: number;
  until?: number;
}

export interface Block extends Lasting {
  pfn: Pfn;
  frames: number;
  use: Use;
  /** What the calls name it. */
  name?: string;
}

export interface Mapping extends Lasting {
  page: PageNumber;
  pfn: Pfn;
}

/** A present entry of a page table. */
export interface TableEntry extends Lasting {
  physical: number;
  hex: string;
}

/** Pages that the rest of the kernel holds, for which no frames were chosen. */
export interface Withheld extends Lasting {
  zone: ZoneType;
  pages: number;
}

export interface Film {
  machine: MachineSpec;
  /** The start, and then each call with its result. */
  steps: string[];
  /** False for the free list, whose free memory has no orders. */
  hasOrders: boolean;
  /** The frame of the root table, if there is one. */
  root?: Pfn;
  blocks: Block[];
  mappings: Mapping[];
  entries: TableEntry[];
  withheld: Withheld[];
}

export const holdsAt = ({ from, until = Infinity }: Lasting, step: number): boolean =>
  from <= step && step < until;
