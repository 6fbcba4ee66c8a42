/** The page tables that a submission has built in RAM, read back as the MMU would read them. */
import { __GFP_ZERO, GFP_KERNEL, PAGE_SIZE, PTE_PFN_MASK, type Pfn, type VirtAddr } from '../kernel';
import * as paging from '../kernel/paging';
import type { PageSource } from '../layers/contracts';
import type { Computer } from '../machine/computer';
import { JUNK_WORD } from '../machine/ram';
import { Panic } from './common-rules';
import { bad, table, type Figure } from './figure';
import type { PageAccount } from './page-account';
import { hex } from './returns';
import { Violation, type Rulebook } from './rulebook';

/** A virtual address without its offset and its sign extension. It fits a number. */
export type PageNumber = number;

export const pageNumberOf = (address: VirtAddr): PageNumber => Number(BigInt.asUintN(36, address >> 12n));
export const addressOfPage = (page: PageNumber): VirtAddr =>
  BigInt.asUintN(64, BigInt.asIntN(48, BigInt(page) << 12n));

export interface Flaw {
  /** An address whose walk shows it. */
  address: VirtAddr;
  message: string;
}

const JUNK_HALF = Number(JUNK_WORD >> 32n);
const FLAG_NAMES = ['PRESENT', 'RW', 'USER', 'PSE', 'NX'] as const;

export function describeEntry(entry: bigint): string {
  if (entry === JUNK_WORD) return 'junk';
  if (!(entry & paging._PAGE_PRESENT)) return 'not present';
  const flags = FLAG_NAMES.filter((name) => entry & paging[`_PAGE_${name}`]);
  return `frame ${(entry & PTE_PFN_MASK) >> 12n}, ${flags.join(' ')}`;
}

export class PageTables {
  readonly root: Pfn;
  /** As of the last scan: the frames that are tables, the root aside, and where each mapped page leads. */
  tables = new Set<Pfn>();
  leaves = new Map<PageNumber, Pfn>();

  /** Gives the machine an empty root table. */
  constructor(
    private readonly computer: Computer,
    source: PageSource,
    private readonly account: PageAccount,
  ) {
    const root = source.allocPages(GFP_KERNEL | __GFP_ZERO, 0);
    if (root === null) throw new Panic('There is no low memory for a root table');
    this.root = root;
    computer.mmu.cr3 = root * PAGE_SIZE;
    computer.witness?.tablesRead(computer.ram, [root], this.leaves);
  }

  /** Whether the submission may touch this physical address. */
  owns(physical: number): boolean {
    return Math.floor(physical / PAGE_SIZE) === this.root || this.account.holds(physical);
  }

  private whyNoLink(depth: number, low: number, high: number): string | undefined {
    const reserved = depth === 0 ? this.computer.arch.rootReservedBits : paging._PAGE_PSE;
    const forbidden = ((BigInt(high) << 32n) | BigInt(low)) & reserved;
    return forbidden ? `has the bits ${hex(forbidden)} set, which this level does not allow` : undefined;
  }

  private whyNoTable(pfn: Pfn): string | undefined {
    const leads = `leads to frame ${pfn}, which`;
    if (!this.account.startingAt(pfn)) return `${leads} is not a page that you hold`;
    if (this.computer.isHighmem(pfn)) return `${leads} is high memory, where the kernel cannot reach it`;
    return this.tables.has(pfn) ? `${leads} is already another table` : undefined;
  }

  /** Reads every table. Returns the first entry that is junk, or that leads to something that is no table. */
  private scan(): (Flaw & { isJunk: boolean }) | undefined {
    const { levels } = this.computer.layout;
    this.tables = new Set();
    this.leaves = new Map();
    let flaw: (Flaw & { isJunk: boolean }) | undefined;
    const visit = (frame: Pfn, depth: number, firstPage: PageNumber): void => {
      const { name, shift, entries } = levels[depth];
      const pagesPerEntry = 2 ** (shift - 12);
      this.computer.ram.forEachOddWord(frame, entries, (index, low, high) => {
        if (flaw) return;
        const page = firstPage + index * pagesPerEntry;
        const pfn = (high & 0xfffff) * 2 ** 20 + (low >>> 12);
        const isJunk = low === JUNK_HALF && high === JUNK_HALF;
        if (!isJunk && shift === 12) return void this.leaves.set(page, pfn);
        const problem = isJunk ? undefined : (this.whyNoLink(depth, low, high) ?? this.whyNoTable(pfn));
        if (isJunk || problem) {
          const what = isJunk ? 'is junk, which the MMU reads as present' : problem;
          flaw = {
            address: addressOfPage(page),
            message: `Entry ${index} of the ${name} table ${what}.`,
            isJunk,
          };
        } else {
          this.tables.add(pfn);
          visit(pfn, depth + 1, page);
        }
      });
    };
    visit(this.root, 0, 0);
    this.computer.witness?.tablesRead(this.computer.ram, [this.root, ...this.tables], this.leaves);
    return flaw;
  }

  /**
   * Code that follows a bad entry of its own crashes in the same call. The entry is the cause, so if the
   * call crashed, `judgeTables` gets to throw first. The line of the crash is kept.
   */
  blamedFirst<T>(call: () => T, judgeTables: () => void): T {
    try {
      return call();
    } catch (crash) {
      if (!(crash instanceof Violation) || !['code/no-false-bug', 'code/own-memory'].includes(crash.rule))
        throw crash;
      try {
        judgeTables();
      } catch (cause) {
        if (cause instanceof Violation) cause.evidence.location = crash.evidence.location;
        throw cause;
      }
      throw crash;
    }
  }

  /** A page that is mapped and should not be. */
  stray(expected: ReadonlyMap<PageNumber, Pfn>): Flaw | undefined {
    for (const [page, pfn] of this.leaves) {
      if (expected.has(page)) continue;
      const address = addressOfPage(page);
      return { address, message: `${hex(address)} is mapped, to frame ${pfn}.` };
    }
    return undefined;
  }

  /** A page that should be mapped to a certain frame and is not. */
  changed(expected: ReadonlyMap<PageNumber, Pfn>): Flaw | undefined {
    for (const [page, pfn] of expected) {
      const now = this.leaves.get(page);
      if (now === pfn) continue;
      const [address, truth] = [
        addressOfPage(page),
        now === undefined ? 'is not mapped' : `leads to frame ${now}`,
      ];
      return { address, message: `${hex(address)} should lead to frame ${pfn}, but ${truth}.` };
    }
    return undefined;
  }

  /** Runs a call that is to unmap these pages. `onFlaw` is told of a frame that it frees while a page still leads there. */
  watchingFrees(
    frames: Iterable<readonly [PageNumber, Pfn]>,
    call: () => void,
    onFlaw: (flaw: Flaw) => void,
  ): void {
    const { mmu } = this.computer;
    const pageOf = new Map([...frames].map(([page, pfn]) => [pfn, page]));
    this.account.beforeFree = (pfn) => {
      const page = pageOf.get(pfn);
      if (page === undefined) return;
      const address = addressOfPage(page);
      const where = mmu.walk(address).translation ? 'the tables' : mmu.tlb.has(address >> 12n) && 'the TLB';
      if (where)
        onFlaw({
          address,
          message: `You freed frame ${pfn} while ${hex(address)} still led to it through ${where}.`,
        });
    };
    try {
      call();
    } finally {
      this.account.beforeFree = undefined;
    }
  }

  /** One of these pages, now unmapped, that the TLB would still translate. */
  stale(pages: Iterable<PageNumber>): Flaw | undefined {
    for (const page of pages) {
      const address = addressOfPage(page);
      const cached = this.computer.mmu.tlb.get(address >> 12n);
      if (cached)
        return {
          address,
          message: `The tables no longer map ${hex(address)}, but the TLB still sends it to frame ${cached.pfn}.`,
        };
    }
    return undefined;
  }

  /** A frame that the submission holds and that is neither a table nor one of these. */
  lostFrame(inUse: ReadonlyMap<PageNumber, Pfn>): Pfn | undefined {
    const used = new Set(inUse.values());
    for (const { pfn } of this.account.all()) if (!used.has(pfn) && !this.tables.has(pfn)) return pfn;
    return undefined;
  }

  /** A flaw as a broken rule, with the walk that shows it. */
  broken<Rule extends string, Cause extends string>(
    rulebook: Rulebook<Rule, Cause>,
    rule: NoInfer<Rule>,
    flaw: Flaw,
    expected?: string,
    misconception?: NoInfer<Cause> | false,
  ): Violation {
    return rulebook.broken(rule, flaw.message, {
      misconception,
      figures: [this.walkFigure(flaw.address, expected)],
    });
  }

  /** Reads the tables, and throws if they are not tables. Call it after every call, before anything else here. */
  judge(rulebook: Rulebook<'tables', 'table-not-cleared'>): void {
    const flaw = this.scan();
    if (flaw)
      throw this.broken(
        rulebook,
        'tables',
        flaw,
        'not present, or a table of yours',
        flaw.isJunk && 'table-not-cleared',
      );
  }

  /** The MMU's walk for an address, with each entry decoded. */
  walkFigure(address: VirtAddr, expected?: string): Figure {
    const { steps, fault } = this.computer.mmu.walk(address);
    const rows = steps.map(({ level, index, entry }, i) => {
      const isLast = i === steps.length - 1;
      const meaning =
        isLast && fault === 'reserved bit set' && entry !== JUNK_WORD ? `${fault}` : describeEntry(entry);
      return [level, index, hex(entry), isLast && expected ? bad(meaning) : meaning];
    });
    const cached = this.computer.mmu.tlb.get(address >> 12n);
    if (cached && fault)
      rows.push(['TLB', '', '', bad(`frame ${cached.pfn}`)], ['expected', '', '', 'nothing in the TLB']);
    else if (expected) rows.push(['expected', '', '', expected]);
    return table(`Your tables, walked for ${hex(address)}`, ['level', 'index', 'entry', 'meaning'], rows);
  }
}
