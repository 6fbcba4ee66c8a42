import { __GFP_HIGHMEM, _PAGE_USER, GFP_KERNEL, PAGE_SIZE, type Pfn, type VirtAddr } from '../../kernel';
import { pagesFor } from '../../layers/pages-for';
import type { Computer } from '../../machine/computer';
import { JUNK_BYTE } from '../../machine/ram';
import type { Code, Services } from '../../referee/code';
import { SKIPPED, type Operand, type Referee, type Value } from '../../referee/exercise';
import type { Figure } from '../../referee/figure';
import { memoryServices, pagingServices } from '../../referee/memory-services';
import { PageAccount } from '../../referee/page-account';
import { pageNumberOf, PageTables, type PageNumber } from '../../referee/page-tables';
import { Requests } from '../../referee/requests';
import { boolean, hex, nothing, oneOf } from '../../referee/returns';
import type { Violation } from '../../referee/rulebook';
import { formatGfp } from '../../scenario/gfp-names';
import type { Call } from '../../scenario/scenario';
import { Reservations } from './reservations';
import { rulebook } from './rules';

type RuleId = keyof typeof rulebook.rules;

/** How an access ends. The first needs no help from the kernel. */
export const OUTCOMES = ['no fault', 'handled', 'segv', 'oom'] as const;
const outcome = oneOf('handled', 'segv', 'oom');

export class FaultsReferee implements Referee {
  readonly services: Services;
  readonly requests = new Requests();
  readonly pages: PageAccount;
  private readonly tables: PageTables;
  readonly reservations = new Reservations();
  readonly touched = new Map<PageNumber, Pfn>();

  constructor(
    readonly computer: Computer,
    private readonly code: Code,
  ) {
    const source = pagesFor('user', computer);
    this.pages = new PageAccount(source, this.requests, (gfp, order) => {
      if ((gfp & GFP_KERNEL) !== GFP_KERNEL)
        code.object(
          rulebook.broken(
            'user-frame',
            `You asked for a page with ${formatGfp(gfp)}, which gives up too easily.`,
          ),
        );
      if (order > 0) throw rulebook.broken('user-frame', `You asked for a block of order ${order}.`);
    });
    this.tables = new PageTables(computer, source, this.pages);
    this.services = {
      ...memoryServices(computer, code, (physical) => this.tables.owns(physical)),
      ...pagingServices(computer),
      ...this.pages.services,
    };
  }

  get userEnd(): number {
    return this.computer.spec.arch === 'i386-pae' ? Number(this.computer.layout.pageOffset) : 2 ** 47;
  }

  perform(call: Call, operands: Operand[]): Value | typeof SKIPPED {
    return this.tables.blamedFirst(
      () => this.judgeCall(call, operands),
      () => this.tables.judge(rulebook),
    );
  }

  private judgeCall({ op, failAt }: Call, operands: Operand[]): Value | typeof SKIPPED {
    const [start, bytes = 1, protection] = operands.map(Number);
    if (start + bytes > this.userEnd) return SKIPPED;
    this.requests.begin(failAt);
    this.pages.begin();
    if (op === 'mmap') return this.mmap(start, bytes, protection === 1);
    if (op === 'munmap')
      return start % PAGE_SIZE === 0 && bytes > 0 ? void this.munmap(start, bytes) : SKIPPED;
    return OUTCOMES.indexOf(this.access(BigInt(start), op === 'write'));
  }

  /** Checks that the touched pages and no others are mapped, and that no frame is lost or freed in use. */
  private settle(rule: RuleId, strayRule = rule): void {
    const { tables, touched } = this;
    const changed = tables.changed(touched);
    if (changed) throw this.tables.broken(rulebook, rule, changed, 'the same frame as before');
    const stray = tables.stray(touched);
    if (stray) throw this.tables.broken(rulebook, strayRule, stray, 'not present');
    const freed = [...touched.values()].find((pfn) => !this.pages.startingAt(pfn));
    if (freed !== undefined) throw rulebook.broken(rule, `You freed frame ${freed}, which is still mapped.`);
    const lost = tables.lostFrame(touched);
    if (lost !== undefined)
      throw rulebook.broken(
        rule,
        `You hold frame ${lost}, which is neither mapped nor a table that the root leads to.`,
      );
  }

  private mmap(start: number, bytes: number, isWritable: boolean): boolean {
    const { reservations } = this;
    const answer = this.code.call(boolean, 'mmap', BigInt(start), bytes, isWritable);
    const [first, end] = [Math.floor(start / PAGE_SIZE), Math.ceil((start + bytes) / PAGE_SIZE)];
    const objection =
      start % PAGE_SIZE !== 0
        ? 'does not start on a page'
        : bytes === 0
          ? 'is empty'
          : reservations.anyReserved(first, end) && 'overlaps a reserved page';
    if (answer !== !objection) {
      throw rulebook.broken(
        reservations.hasUnmapped ? 'splits-ranges' : 'reserves',
        `The range ${objection || 'is free'}, but mmap returned ${answer}.`,
        {
          figures: [reservations.figure(this.touched.keys(), [first, end])],
        },
      );
    }
    if (this.requests.made > 0)
      throw rulebook.broken('lazy', 'mmap asked for memory, though nothing has touched the range.');
    if (answer) reservations.record({ start: first, end, becomes: isWritable ? 'writable' : 'readonly' });
    this.tables.judge(rulebook);
    this.settle('lazy');
    return answer;
  }

  private access(address: VirtAddr, isWrite: boolean): (typeof OUTCOMES)[number] {
    const { reservations, touched } = this;
    const page = pageNumberOf(address);
    const state = reservations.stateOf(page);
    const isAllowed = state === 'writable' || (state === 'readonly' && !isWrite);
    if (isAllowed && touched.has(page)) return 'no fault';

    const answer = this.code.call(outcome, 'handleFault', address, isWrite);
    if (isAllowed && answer === 'segv' && this.requests.refused)
      throw rulebook.broken(
        'oom',
        "The access was allowed and allocPage refused, but handleFault gave 'segv'.",
      );
    if (isAllowed === (answer === 'segv')) {
      const rule = reservations.hasUnmapped ? 'splits-ranges' : isAllowed ? 'first-touch' : 'segv';
      throw rulebook.broken(
        rule,
        `${hex(address)} is ${state === 'unmapped' ? 'not reserved' : state}, but a ${isWrite ? 'write' : 'read'} there gave '${answer}'.`,
        {
          figures: [reservations.figure(touched.keys(), [page, page + 1])],
        },
      );
    }
    if (answer === 'oom' && !this.requests.refused)
      throw rulebook.broken('oom', "handleFault gave 'oom', though nothing had been refused.");
    this.tables.judge(rulebook);
    if (answer === 'handled') this.adopt(address, state === 'writable');
    else this.settle(answer);
    return answer;
  }

  private adopt(address: VirtAddr, isWritable: boolean): void {
    const { mmu, ram } = this.computer;
    const translation = mmu.translate(address);
    const frame = translation && this.pages.startingAt(translation.pfn);
    if (!translation || !frame || !this.pages.fresh.has(frame) || this.tables.tables.has(frame.pfn)) {
      const truth = translation
        ? `leads to frame ${translation.pfn}, which is not a new frame of its own`
        : `still faults: ${mmu.walk(address).fault}`;
      throw this.tables.broken(
        rulebook,
        'first-touch',
        { address, message: `handleFault gave 'handled', but ${hex(address)} ${truth}.` },
        'a new frame',
      );
    }
    const { user, executable, writable } = translation;
    const problem = !user
      ? 'closed to user space'
      : executable
        ? 'executable'
        : writable !== isWritable && (writable ? 'writable' : 'read-only');
    if (problem) {
      const isLeafOpen = ((mmu.walk(address).steps.at(-1)?.entry ?? 0n) & _PAGE_USER) !== 0n;
      const expected = `PRESENT${isWritable ? ' RW' : ''} USER NX`;
      this.code.object(
        this.tables.broken(
          rulebook,
          'permissions',
          { address, message: `${hex(address)} is ${problem}.` },
          expected,
          !user && isLeafOpen && 'user-bit-on-leaf-only',
        ),
      );
    }
    if (!(frame.gfp & __GFP_HIGHMEM))
      this.code.object(
        rulebook.broken(
          'user-frame',
          `You asked for the frame with ${formatGfp(frame.gfp)}, which spends low memory.`,
        ),
      );
    const junkAt = ram.firstNonZero(frame.pfn * PAGE_SIZE, PAGE_SIZE);
    if (junkAt !== undefined)
      this.code.object(
        rulebook.broken(
          'user-frame',
          `Byte ${junkAt} of the new page still holds what its last owner left there.`,
        ),
      );
    if (isWritable) ram.fill(frame.pfn * PAGE_SIZE, JUNK_BYTE, PAGE_SIZE);
    this.touched.set(pageNumberOf(address), frame.pfn);
    this.settle('first-touch', 'lazy');
  }

  private munmap(start: number, bytes: number): void {
    const [first, end] = [start / PAGE_SIZE, Math.ceil((start + bytes) / PAGE_SIZE)];
    const frames = [...this.touched].filter(([page]) => page >= first && page < end);
    let early: Violation | undefined;
    this.tables.watchingFrees(
      frames,
      () => this.code.call(nothing, 'munmap', BigInt(start), bytes),
      (flaw) => (early ??= this.tables.broken(rulebook, 'frees-last', flaw)),
    );
    if (this.requests.made > 0) throw rulebook.broken('lazy', 'munmap asked for memory.');
    this.reservations.record({ start: first, end, becomes: 'unmapped' });
    const gone = frames.map(([page]) => page);
    for (const page of gone) this.touched.delete(page);
    this.tables.judge(rulebook);
    this.settle('unmaps');
    const stale = this.tables.stale(gone);
    if (!stale) return early && this.code.object(early);
    this.code.object(this.tables.broken(rulebook, 'tlb', stale));
    this.computer.mmu.tlb.clear();
  }

  draw(): Figure[] {
    return [this.reservations.figure(this.touched.keys())];
  }
}
