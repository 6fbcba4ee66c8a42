/** The machine after one step of a film. */
import { PAGE_SIZE, type Pfn } from '../kernel';
import { Computer } from '../machine/computer';
import type { ZoneLayout } from '../machine/layout';
import type { PageNumber } from '../referee/page-tables';
import { FreeFrames } from '../referees/buddy/free-frames';
import { holdsAt, type Block, type Film, type Lasting } from './film';

export class Moment {
  step = -1;
  /** Its RAM holds the page tables and nothing else. */
  readonly computer: Computer;
  /** Those that have any memory. */
  readonly zones: FreeFrames[];
  readonly blocks = new Set<Block>();
  readonly mapped = new Map<PageNumber, Pfn>();

  constructor(readonly film: Film) {
    const computer = (this.computer = new Computer(film.machine));
    this.zones = computer.layout.zones
      .filter((zone) => zone.managedPages > 0)
      .map((zone) => new FreeFrames(zone));
    if (film.root !== undefined) computer.mmu.cr3 = film.root * PAGE_SIZE;
    for (const { pfn, use } of film.blocks)
      if (use === 'table') computer.ram.fill(pfn * PAGE_SIZE, 0, PAGE_SIZE);
    this.seek(0);
  }

  /** Forwards or backwards. Only what differs is touched. */
  seek(step: number): void {
    const { film, blocks, mapped, computer } = this;
    const change = <Item extends Lasting>(
      items: Item[],
      end: (item: Item) => void,
      begin: (item: Item) => void,
    ): void => {
      const changed = items.filter((item) => holdsAt(item, this.step) !== holdsAt(item, step));
      for (const item of changed) if (!holdsAt(item, step)) end(item);
      for (const item of changed) if (holdsAt(item, step)) begin(item);
    };
    change(
      film.blocks,
      (block) => (blocks.delete(block), this.mark(block, 1)),
      (block) => (blocks.add(block), this.mark(block, -1)),
    );
    change(
      film.mappings,
      ({ page }) => mapped.delete(page),
      ({ page, pfn }) => mapped.set(page, pfn),
    );
    change(
      film.entries,
      ({ physical }) => computer.ram.writeU64(physical, 0n),
      ({ physical, hex }) => computer.ram.writeU64(physical, BigInt(hex)),
    );
    this.step = step;
  }

  /** A run of the free list can lie in two zones. */
  private mark({ pfn, frames }: Block, sign: 1 | -1): void {
    for (const each of this.zones) {
      const [start, end] = [Math.max(pfn, each.zone.startPfn), Math.min(pfn + frames, each.zone.endPfn)];
      if (start < end) each.change(start, end, sign);
    }
  }

  zoneOf(pfn: Pfn): FreeFrames | undefined {
    const holder = this.computer.zoneHolding(pfn);
    return this.zones.find(({ zone }) => zone === holder);
  }

  blockAt(pfn: Pfn): Block | undefined {
    for (const block of this.blocks) if (block.pfn <= pfn && pfn < block.pfn + block.frames) return block;
    return undefined;
  }

  withheldIn({ type }: ZoneLayout): number {
    return this.film.withheld.find((each) => each.zone === type && holdsAt(each, this.step))?.pages ?? 0;
  }

  /** What this step allocated, and what it freed. */
  get changes(): { taken: Block[]; freed: Block[] } {
    const { blocks } = this.film;
    return {
      taken: blocks.filter(({ from }) => from === this.step && from > 0),
      freed: blocks.filter(({ until }) => until === this.step),
    };
  }
}
