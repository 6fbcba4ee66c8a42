import { PAGE_SIZE, type Pfn, PTE_PFN_MASK, type VirtAddr } from '../../kernel';
import type { Computer } from '../../machine/computer';
import type { WalkStep } from '../../machine/mmu';
import type { Code } from '../../referee/code';
import type { PageAccount } from '../../referee/page-account';
import { addressOfPage, type PageNumber, pageNumberOf, type PageTables } from '../../referee/page-tables';
import { hex } from '../../referee/returns';
import type { Violation } from '../../referee/rulebook';
import { rulebook } from './rules';

export type RuleId = keyof typeof rulebook.rules;

/** Which rule a call breaks by disturbing a live page, by leaving another mapped, and by keeping a frame. */
export type Blame = Record<'changed' | 'stray' | 'lost', RuleId>;

/** What must be mapped, held against what is. */
export class Mappings {
  readonly expected = new Map<PageNumber, Pfn>();
  private readonly moved = new Map<PageNumber, { slot: number; entry: bigint }>();

  constructor(
    private readonly computer: Computer,
    private readonly code: Code,
    private readonly tables: PageTables,
    private readonly pages: PageAccount,
  ) {}

  /** Touches a newly mapped page, which also puts it in the TLB. */
  touch(address: VirtAddr, rule: RuleId): void {
    const translation = this.computer.mmu.translate(address);
    if (!translation) {
      const { fault } = this.computer.mmu.walk(address);
      const flaw = { address, message: `Touching ${hex(address)} faults: ${fault}.` };
      throw this.tables.broken(rulebook, rule, flaw, 'a walk that ends in a frame');
    }
    const { writable, executable, user } = translation;
    const problem = !writable
      ? 'read-only'
      : executable
        ? 'executable'
        : user
          ? 'open to user space'
          : undefined;
    if (problem)
      this.code.object(
        this.tables.broken(
          rulebook,
          'permissions',
          { address, message: `${hex(address)} is ${problem}.` },
          'PRESENT RW NX, and RW above it',
        ),
      );
  }

  /** Takes the submission's word for which frames back a new area, if each may. */
  adopt(start: VirtAddr, count: number): void {
    const used = new Set(this.expected.values());
    for (let i = 0; i < count; i++) {
      const address = start + BigInt(i * PAGE_SIZE);
      const pfn = this.tables.leaves.get(pageNumberOf(address));
      const problem =
        pfn === undefined
          ? 'is not mapped'
          : !this.pages.startingAt(pfn)
            ? `leads to frame ${pfn}, which is not a frame that you hold`
            : used.has(pfn) || this.tables.tables.has(pfn)
              ? `leads to frame ${pfn}, which is already in use`
              : undefined;
      if (pfn === undefined || problem) {
        throw this.tables.broken(
          rulebook,
          'backed',
          { address, message: `Page ${i} of the area's ${count} ${problem}.` },
          'a frame of its own',
        );
      }
      this.touch(address, 'backed');
      used.add(pfn);
      this.expected.set(pageNumberOf(address), pfn);
    }
  }

  /** Does what compaction does: points a page's entry at another frame, behind the submission's back. */
  move(address: VirtAddr, pfn: Pfn): void {
    const { mmu, ram } = this.computer;
    const { table, index, entry } = mmu.walk(address).steps.at(-1) as WalkStep;
    const [page, slot] = [pageNumberOf(address), table + 8 * index];
    if (!this.moved.has(page)) this.moved.set(page, { slot, entry });
    ram.writeU64(slot, (entry & ~PTE_PFN_MASK) | (BigInt(pfn) << 12n));
    this.expected.set(page, pfn);
  }

  isMoved(page: PageNumber): boolean {
    return this.moved.has(page);
  }

  /** A design may remember an area's frames, so they are all back in place before anything but a lookup. */
  moveBack(): void {
    for (const [page, { slot, entry }] of this.moved) {
      this.computer.ram.writeU64(slot, entry);
      this.expected.set(page, Number((entry & PTE_PFN_MASK) >> 12n));
    }
    this.moved.clear();
  }

  /** Runs the call that frees these pages. Returns a frame that it freed too early, if it did. */
  whileFreeing(start: VirtAddr, count: number, call: () => void): Violation | undefined {
    const frames = Array.from({ length: count }, (_, i) => pageNumberOf(start) + i).map(
      (page) => [page, this.expected.get(page) ?? -1] as const,
    );
    let early: Violation | undefined;
    this.tables.watchingFrees(
      frames,
      call,
      (flaw) => (early ??= this.tables.broken(rulebook, 'frees-last', flaw)),
    );
    return early;
  }

  /** Returns the pages that it stops expecting. */
  forget(start: VirtAddr, count: number): PageNumber[] {
    const pages = Array.from({ length: count }, (_, i) => pageNumberOf(start) + i);
    for (const page of pages) this.expected.delete(page);
    return pages;
  }

  judge(blame: Blame, guard?: VirtAddr): void {
    const { tables, expected } = this;
    const changed = tables.changed(expected);
    if (changed)
      throw this.tables.broken(
        rulebook,
        blame.changed,
        changed,
        `frame ${expected.get(pageNumberOf(changed.address))}`,
      );
    const stray = tables.stray(expected);
    if (stray)
      throw this.tables.broken(
        rulebook,
        blame.stray,
        stray,
        'not present',
        stray.address === guard && 'guard-mapped',
      );
    const freed = this.pages.returned.length > 0 && new Set(this.pages.returned.map(({ pfn }) => pfn));
    const dangling = freed && [...expected].find(([, pfn]) => freed.has(pfn));
    if (dangling) {
      const address = addressOfPage(dangling[0]);
      throw this.tables.broken(rulebook, blame.changed, {
        address,
        message: `You freed frame ${dangling[1]}, which still backs ${hex(address)}.`,
      });
    }
    const lost = this.moved.size > 0 ? undefined : tables.lostFrame(expected);
    if (lost !== undefined)
      throw rulebook.broken(
        blame.lost,
        `You still hold frame ${lost}, which backs no live area and is no table that the root leads to.`,
      );
  }

  /** False if they were not, and that was let pass. */
  judgeFlushed(pages: PageNumber[]): boolean {
    const flaw = this.tables.stale(pages);
    if (!flaw) return true;
    this.code.object(
      this.tables.broken(
        rulebook,
        'tlb',
        flaw,
        undefined,
        flaw.address === addressOfPage(pages[0]) && 'stale-tlb',
      ),
    );
    this.computer.mmu.tlb.clear();
    return false;
  }
}
