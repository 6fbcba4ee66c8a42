import { PAGE_SIZE, ZONE_HIGHMEM, type Pfn, type VirtAddr, type ZoneType } from '../kernel';
import { ARCHITECTURES, type Architecture } from './arch';
import { layOut, type Layout, type ZoneLayout } from './layout';
import { Mmu } from './mmu';
import { Ram } from './ram';
import type { MachineSpec } from './spec';
import { type Witness } from './witness';

const KMAP_SLOTS = 512;

/** One running machine: its layout, RAM, MMU and kmap slots. */
export class Computer {
  readonly layout: Layout;
  readonly arch: Architecture;
  readonly ram = new Ram();
  readonly mmu: Mmu;
  /** Kmapped highmem frames: the slot of each, and how many kmap calls it has outstanding. */
  readonly kmaps = new Map<Pfn, { slot: number; count: number }>();
  /** What the simulation has done on a submission's behalf, in steps. It counts towards the step limit. */
  work = 0;
  /** How many times submissions have called writeU64. */
  wordsWritten = 0;

  constructor(
    readonly spec: MachineSpec,
    readonly witness?: Witness,
  ) {
    this.layout = layOut(spec);
    this.arch = ARCHITECTURES[spec.arch];
    this.mmu = new Mmu(this.arch, this.ram);
  }

  zone(type: ZoneType): ZoneLayout | undefined {
    return this.layout.zones.find((zone) => zone.type === type);
  }

  /** The zone in which every one of these frames is usable memory. */
  zoneHolding(pfn: Pfn, count = 1): ZoneLayout | undefined {
    return this.layout.zones.find(({ ranges }) =>
      ranges.some(([start, end]) => start <= pfn && pfn + count <= end),
    );
  }

  isHighmem(pfn: Pfn): boolean {
    return this.zoneHolding(pfn)?.type === ZONE_HIGHMEM;
  }

  linearAddress(physical: number): VirtAddr {
    return this.layout.pageOffset + BigInt(physical);
  }

  /** The physical address behind an address of the linear map. */
  linearToPhysical(address: VirtAddr): number | undefined {
    const { pageOffset, highMemory } = this.layout;
    return address >= pageOffset && address < highMemory ? Number(address - pageOffset) : undefined;
  }

  /** Null when every slot is taken. */
  kmap(pfn: Pfn): VirtAddr | null {
    if (!this.isHighmem(pfn)) return this.linearAddress(pfn * PAGE_SIZE);
    let mapping = this.kmaps.get(pfn);
    if (!mapping) {
      // Slots are handed out downwards, so that two pages mapped in turn are never one range.
      const taken = new Set([...this.kmaps.values()].map(({ slot }) => slot));
      let slot = KMAP_SLOTS - 1;
      while (taken.has(slot)) slot--;
      this.work += 10 * taken.size;
      if (slot < 0) return null;
      this.kmaps.set(pfn, (mapping = { slot, count: 0 }));
    }
    mapping.count++;
    return this.kmapAddress(pfn);
  }

  /** False if it is a highmem page that was not kmapped. */
  kunmap(pfn: Pfn): boolean {
    const mapping = this.kmaps.get(pfn);
    if (mapping && --mapping.count === 0) this.kmaps.delete(pfn);
    return mapping !== undefined || !this.isHighmem(pfn);
  }

  kmapAddress(pfn: Pfn): VirtAddr | null {
    const mapping = this.kmaps.get(pfn);
    return mapping ? this.arch.kmapBase + BigInt(mapping.slot * PAGE_SIZE) : null;
  }

  /** The physical address that a kernel access reaches, or undefined if it faults. */
  resolve(address: VirtAddr, access: 'read' | 'write'): number | undefined {
    const linear = this.linearToPhysical(address);
    if (linear !== undefined) return linear;
    const offset = Number(BigInt.asUintN(12, address));
    this.work += 10 * this.kmaps.size;
    for (const pfn of this.kmaps.keys()) {
      if (this.kmapAddress(pfn) === address - BigInt(offset)) return pfn * PAGE_SIZE + offset;
    }
    const translation = this.mmu.translate(address);
    if (!translation || (access === 'write' && !translation.writable)) return undefined;
    return translation.pfn * PAGE_SIZE + offset;
  }
}
