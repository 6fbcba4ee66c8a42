import {
  __GFP_HIGHMEM,
  __GFP_NOFAIL,
  __GFP_NORETRY,
  __GFP_NOWARN,
  __GFP_ZERO,
  GFP_HIGHUSER,
  GFP_KERNEL,
  GFP_ZONEMASK,
  MAX_PAGE_ORDER,
  PAGE_SIZE,
  ZERO_SIZE_PTR,
  type Gfp,
  type Order,
  type Pfn,
  type VirtAddr,
} from '../../kernel';
import { ByteStandIn } from '../../layers/byte-stand-in';
import type { Below, PageSource } from '../../layers/contracts';
import { pagesFor } from '../../layers/pages-for';
import type { Computer } from '../../machine/computer';
import { asPage, type Code, type Services } from '../../referee/code';
import { counted } from '../../referee/counted';
import { SKIPPED, type Operand, type Referee, type Value } from '../../referee/exercise';
import type { Figure } from '../../referee/figure';
import { memoryServices, pagingServices } from '../../referee/memory-services';
import { PageAccount } from '../../referee/page-account';
import { pageNumberOf, PageTables } from '../../referee/page-tables';
import { Requests } from '../../referee/requests';
import { addressOrNull, boolean, hex, nothing, pageOrNull } from '../../referee/returns';
import { Violation } from '../../referee/rulebook';
import { formatGfp } from '../../scenario/gfp-names';
import type { Call } from '../../scenario/scenario';
import { judgeAreaSize, judgeTableIndex } from './arithmetic';
import { ByteAccount } from './byte-account';
import { Mappings, type Blame, type RuleId } from './mappings';
import { rulebook } from './rules';
import { Window } from './window';

const always = (rule: RuleId): Blame => ({ changed: rule, stray: rule, lost: rule });

export class VmallocReferee implements Referee {
  readonly services: Services;
  readonly window: Window;
  readonly requests = new Requests();
  private readonly source: PageSource;
  readonly pages: PageAccount;
  readonly bytes: ByteAccount;
  private readonly tables: PageTables;
  readonly mappings: Mappings;
  /** The blocks that kvmalloc got from kmalloc and handed on. */
  readonly handedOn = new Set<VirtAddr>();
  /** mapPage goes behind vmalloc's back, so a scenario uses one or the other. */
  uses?: 'mapPage' | 'vmalloc';
  /** The last call that should have given addresses back. */
  private lastRelease?: 'vfree' | 'failure';
  private lastMapped?: VirtAddr;
  /** Where each area that has been freed started. */
  readonly freed = new Set<VirtAddr>();
  frees = 0;
  /** Whether the last frame that was asked for was of low memory, as a table's is. */
  isTableAsked = false;

  constructor(
    readonly computer: Computer,
    private readonly code: Code,
    below: Below,
  ) {
    this.source = pagesFor('vmalloc', computer, below.pages);
    this.window = new Window(computer.layout);
    this.pages = new PageAccount(this.source, this.requests, (gfp, order) => {
      this.isTableAsked = !(gfp & __GFP_HIGHMEM);
      judgeRequest(gfp, order);
    });
    this.bytes = new ByteAccount(
      computer,
      below.bytes ?? new ByteStandIn(computer, this.source),
      this.requests,
      this.pages,
    );
    this.tables = new PageTables(computer, this.source, this.pages);
    this.mappings = new Mappings(computer, code, this.tables, this.pages);
    const owns = (physical: number, length: number): boolean =>
      this.tables.owns(physical) || this.bytes.holds(physical, length);
    this.services = {
      ...memoryServices(computer, code, owns),
      ...pagingServices(computer),
      ...this.pages.services,
      ...this.bytes.services,
    };
  }

  perform(call: Call, operands: Operand[]): Value | typeof SKIPPED {
    return this.tables.blamedFirst(
      () => this.judgeCall(call, operands),
      () => this.tables.judge(rulebook),
    );
  }

  private judgeCall({ op, as, failAt }: Call, [first, second]: Operand[]): Value | typeof SKIPPED {
    const { layout } = this.computer;
    this.requests.begin(failAt);
    this.pages.begin();
    this.bytes.asked = [];
    const place = typeof first === 'bigint' ? first : layout.vmallocStart + BigInt(first);
    if (op !== 'vmallocToPage' && op !== 'movePage') this.mappings.moveBack();
    switch (op) {
      case 'movePage':
        return this.window.contains(place) ? this.movePage(place) : SKIPPED;
      case 'areaSize':
        return first === 0 ? SKIPPED : judgeAreaSize(this.code, Number(first));
      case 'tableIndex':
        return second < layout.levels.length && place < 2n ** 64n
          ? judgeTableIndex(this.code, layout.levels, place, Number(second))
          : SKIPPED;
      case 'fragment':
        return void (this.pages.largestOrder = Math.min(Number(first), MAX_PAGE_ORDER));
      case 'vmallocToPage':
        return this.window.contains(place) ? this.vmallocToPage(place) : SKIPPED;
    }
    const uses = op === 'mapPage' ? op : 'vmalloc';
    if ((this.uses ??= uses) !== uses) return SKIPPED;
    switch (op) {
      case 'mapPage':
        return this.window.contains(place) && place % 4096n === 0n ? this.mapPage(place) : SKIPPED;
      case 'vmalloc':
        return this.judgeArea(op, Number(first), this.code.call(addressOrNull, op, first), as);
      case 'kvmalloc':
        return Number(second) & (GFP_ZONEMASK | __GFP_ZERO | __GFP_NOFAIL)
          ? SKIPPED
          : this.kvmalloc(Number(first), Number(second), as);
      default:
        return void this.free(op, first === 0 ? null : BigInt(first));
    }
  }

  private settle(blame: Blame): void {
    this.tables.judge(rulebook);
    this.mappings.judge(blame);
  }

  private mapPage(address: VirtAddr): boolean | undefined | typeof SKIPPED {
    const { code, mappings } = this;
    const pfn = this.source.allocPages(GFP_HIGHUSER, 0);
    if (pfn === null) return SKIPPED;
    this.lastMapped = address;
    const mapped = mappings.expected.get(pageNumberOf(address));
    if (mapped !== undefined) {
      for (const frame of [pfn, mapped]) {
        if (!code.endsInBug('mapPage', address, asPage(frame))) {
          throw rulebook.broken(
            'no-overwrite',
            `${hex(address)} was already mapped, but mapPage returned without a BUG().`,
          );
        }
        // After each, since the second could undo what the first overwrote.
        this.settle(always('no-overwrite'));
      }
      return undefined;
    }
    const isMapped = code.call(boolean, 'mapPage', address, asPage(pfn));
    if (!isMapped && !this.requests.refused)
      throw rulebook.broken('maps-page', 'mapPage returned false, though nothing had been refused.');
    if (isMapped) mappings.expected.set(pageNumberOf(address), pfn);
    this.settle(isMapped ? { ...always('maps-page'), lost: 'tables' } : always('rollback'));
    if (isMapped) mappings.touch(address, 'maps-page');
    return isMapped;
  }

  private movePage(address: VirtAddr): Pfn | typeof SKIPPED {
    const pfn = this.mappings.expected.has(pageNumberOf(address))
      ? this.source.allocPages(GFP_HIGHUSER, 0)
      : null;
    if (pfn === null) return SKIPPED;
    this.mappings.move(address, pfn);
    // Nothing reads the frame, so it need not be kept from others.
    this.source.freePages(pfn, 0);
    this.lastMapped = address;
    return pfn;
  }

  private vmallocToPage(address: VirtAddr): Pfn | null {
    const answer = this.code.call(pageOrNull, 'vmallocToPage', address);
    const expected = this.mappings.expected.get(pageNumberOf(address)) ?? null;
    const show = (pfn: Pfn | null): string => (pfn === null ? 'null' : `frame ${pfn}`);
    const problem =
      answer !== expected
        ? `gave ${show(answer)}, not ${show(expected)}`
        : this.requests.made > 0 && 'asked for memory. It should only look';
    if (problem)
      throw rulebook.broken('to-page', `For ${hex(address)} vmallocToPage ${problem}.`, {
        figures: [this.tables.walkFigure(address)],
      });
    this.settle(always('to-page'));
    return answer;
  }

  private judgeArea(op: string, size: number, address: VirtAddr | null, name?: string): VirtAddr | null {
    const { window, mappings } = this;
    const pages = Math.ceil(size / PAGE_SIZE);
    const isPossible = pages > 0 && pages <= this.computer.layout.totalPages;
    if (!isPossible && (address !== null || this.requests.made > 0)) {
      const did = address === null ? 'asked for memory' : `returned ${hex(address)}`;
      throw rulebook.broken(
        'size-limits',
        `${counted(size, 'byte')} is ${pages === 0 ? 'nothing' : 'more than the machine has'}, yet ${op} ${did}.`,
      );
    }
    if (address === null) return this.judgeFailure(op, isPossible ? pages : undefined);

    const area = { name, by: op, start: window.pageOf(address), pages };
    const objection =
      address % 4096n === 0n
        ? window.objection(area)
        : { message: 'that is not the start of a page', isOnlyGuard: false };
    if (objection) {
      throw rulebook.broken('area', `${op} returned ${hex(address)}, but ${objection.message}.`, {
        figures: [window.figure({ yours: window.contains(address) ? area : undefined })],
        misconception: objection.isOnlyGuard && 'no-guard',
      });
    }
    window.areas.set(address, area);
    this.tables.judge(rulebook);
    mappings.adopt(address, pages);
    mappings.judge(
      { changed: 'backed', stray: 'guard', lost: 'no-leak' },
      address + BigInt(pages * PAGE_SIZE),
    );
    for (const { pfn, gfp } of this.pages.fresh) {
      if (!(gfp & __GFP_HIGHMEM) && !this.tables.tables.has(pfn)) {
        this.code.object(
          rulebook.broken(
            'single-frames',
            `Frame ${pfn} backs the area, but you asked for it with ${formatGfp(gfp)}, which spends low memory.`,
          ),
        );
      }
    }
    return address;
  }

  /** `pages` is undefined if the size alone was reason to fail. */
  private judgeFailure(op: string, pages?: number): null {
    const expected = pages === undefined || this.requests.refused ? undefined : this.window.placeFor(pages);
    if (expected) {
      const rule =
        this.lastRelease === 'vfree' ? 'reuses' : this.lastRelease ? 'rollback' : 'fail-only-when-full';
      throw rulebook.broken(rule, `${op} returned null, but nothing was refused and the window has room.`, {
        figures: [this.window.figure({ expected })],
        misconception:
          rule === 'rollback' &&
          expected.start + expected.pages + 1 < this.window.pageOf(this.computer.layout.vmallocEnd) &&
          'range-kept',
      });
    }
    try {
      this.settle(always('rollback'));
    } catch (error) {
      if (error instanceof Violation && this.requests.refused)
        error.message = `Memory ran out and ${op} returned null, but it did not undo all that it had done. ${error.message}`;
      throw error;
    }
    const kept = this.bytes.asked.find(({ result }) => result !== null && this.bytes.held.has(result));
    if (kept)
      throw rulebook.broken('rollback', `${op} failed, but kept ${counted(kept.size, 'byte')} from kmalloc.`);
    if (this.requests.refused) this.lastRelease = 'failure';
    return null;
  }

  private kvmalloc(size: number, gfp: Gfp, name?: string): VirtAddr | null {
    const address = this.code.call(addressOrNull, 'kvmalloc', size, gfp);
    const mayFallBack = size > PAGE_SIZE && (gfp & GFP_KERNEL) === GFP_KERNEL;
    const [first] = this.bytes.asked;
    if (size === 0 && address === ZERO_SIZE_PTR) return address;
    if (first?.size !== size)
      throw rulebook.broken(
        'kmalloc-first',
        `kvmalloc did not begin by asking kmalloc for ${counted(size, 'byte')}.`,
      );
    const wanted = mayFallBack ? gfp | __GFP_NORETRY : gfp;
    const optional = __GFP_NOWARN | (size > PAGE_SIZE && !mayFallBack ? __GFP_NORETRY : 0);
    if ((first.gfp & ~optional) !== (wanted & ~optional)) {
      throw rulebook.broken(
        'kmalloc-first',
        `kvmalloc asked kmalloc with ${formatGfp(first.gfp)}, not ${formatGfp(wanted)}.`,
      );
    }
    if (first.result === null && mayFallBack) {
      // kmalloc's refusal is the reason to go on, not a reason to fail.
      this.requests.pardon();
      if (
        address === null &&
        this.requests.made === 0 &&
        size <= this.computer.layout.totalPages * PAGE_SIZE &&
        this.window.placeFor(Math.ceil(size / PAGE_SIZE))
      ) {
        throw rulebook.broken(
          'falls-back',
          'kmalloc failed and vmalloc could have served, but kvmalloc returned null.',
        );
      }
      return this.judgeArea('kvmalloc', size, address, name);
    }
    if (address !== first.result || (address !== null && !this.bytes.held.has(address))) {
      const [gave, returned] = [first.result, address].map((value) => (value === null ? 'null' : hex(value)));
      throw rulebook.broken(
        'falls-back',
        `kmalloc gave ${gave}, and that should have been the answer, but kvmalloc returned ${returned}.`,
      );
    }
    if (address !== null) this.handedOn.add(address);
    this.settle(always('falls-back'));
    return address;
  }

  private free(op: string, address: VirtAddr | null): void {
    const { code, window, bytes } = this;
    const area = address === null ? undefined : window.areas.get(address);
    const ownRule = op === 'kvfree' ? op : 'bad-free';
    if (address !== null && area) {
      const early = this.mappings.whileFreeing(address, area.pages, () => code.call(nothing, op, address));
      window.areas.delete(address);
      this.freed.add(address);
      this.frees++;
      this.lastRelease = 'vfree';
      const pages = this.mappings.forget(address, area.pages);
      this.settle({ changed: 'backed', stray: 'unmaps', lost: 'frees' });
      if (this.mappings.judgeFlushed(pages) && early) code.object(early);
      if (window.areas.size === 0 && bytes.held.size > this.handedOn.size) {
        throw rulebook.broken('frees', 'No area is left, but you still hold memory from kmalloc.');
      }
      return;
    }
    const isValid =
      address === null || (op === 'kvfree' && (address === ZERO_SIZE_PTR || this.handedOn.delete(address)));
    const shown = address === null ? 'null' : hex(address);
    if (code.endsInBug(op, address) === isValid) {
      throw rulebook.broken(
        ownRule,
        isValid
          ? `${op}(${shown}) is valid, but ended in BUG().`
          : `No live area starts at ${shown}, but ${op} returned without a BUG().`,
      );
    }
    if (isValid && address !== null && bytes.held.has(address))
      throw rulebook.broken('kvfree', `The block at ${shown} did not go back to kmalloc.`);
    const taken = [...this.handedOn].find((block) => !bytes.held.has(block));
    if (taken) throw rulebook.broken(ownRule, `You freed the block at ${hex(taken)}, which is still in use.`);
    this.settle(always(ownRule));
  }

  draw(): Figure[] {
    return [this.lastMapped === undefined ? this.window.figure() : this.tables.walkFigure(this.lastMapped)];
  }
}

function judgeRequest(gfp: Gfp, order: Order): void {
  if (order > 0) {
    throw rulebook.broken(
      'single-frames',
      `You asked for a block of order ${order}, which a fragmented machine does not have.`,
      { misconception: 'contiguous' },
    );
  }
  if ((gfp & GFP_KERNEL) !== GFP_KERNEL || gfp & GFP_ZONEMASK & ~__GFP_HIGHMEM) {
    throw rulebook.broken('single-frames', `You asked for a frame with ${formatGfp(gfp)}.`);
  }
}
