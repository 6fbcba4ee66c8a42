import {
  __GFP_DIRECT_RECLAIM,
  __GFP_FS,
  __GFP_IO,
  __GFP_KSWAPD_RECLAIM,
  __GFP_NOFAIL,
  __GFP_NORETRY,
  type Gfp,
  MAX_PAGE_ORDER,
  type Order,
  type ZoneType,
} from '../../kernel';
import { formatGfp } from '../../scenario/gfp-names';
import { counted } from '../../referee/counted';
import { bad, type Figure, table } from '../../referee/figure';
import type { Violation } from '../../referee/rulebook';
import { zoneName } from './queries';
import type { Kind, Reclaimer } from './reclaimer';
import { deepestAllowed, Depth, type Room, unbeaten } from './room';
import { rulebook } from './rules';

const NEEDS: Record<string, Gfp> = { clean: 0, swap: __GFP_IO, files: __GFP_IO | __GFP_FS };
const DEPTH_NAMES = ['at low', 'at min', 'below min', 'no block'];

type Broken = Parameters<typeof rulebook.broken>;

/** One call of an allocating function: judges each thing that it does, and how it ends. */
export class Attempt {
  private wokeKswapd = false;
  private batchesReclaimed = 0;
  private readonly lowPassFails: boolean;

  constructor(
    private readonly gfp: Gfp,
    private readonly order: Order,
    /** The zones as they are now. */
    readonly survey: () => Room[],
    private readonly reclaimer: Reclaimer,
  ) {
    this.lowPassFails = !survey().some(({ depth }) => depth === Depth.Low);
  }

  private has(flags: Gfp): boolean {
    return (this.gfp & flags) === flags;
  }

  private figure(rooms: Room[], yours?: ZoneType): Figure {
    const expected = unbeaten(rooms, deepestAllowed(this.gfp));
    const rows = [...rooms].reverse().map((room, i) => {
      const { zone, free, keepAtLow, keepAtMin, depth } = room;
      const verdict = [room === expected && 'expected', zone.type === yours && 'yours']
        .filter(Boolean)
        .join(', ');
      const note = zone.type === yours && room !== expected ? bad(verdict) : verdict;
      return [`${i + 1}. ${zone.name}`, free, keepAtLow, keepAtMin, DEPTH_NAMES[depth], note];
    });
    const title = `Fallback path for ${2 ** this.order} page${this.order ? 's' : ''} (marks include the reserve)`;
    return table(title, ['zone', 'free', 'low', 'min', 'has room', ''], rows);
  }

  private broken([rule, message, evidence]: Broken, rooms = this.survey(), yours?: ZoneType): Violation {
    return rulebook.broken(rule, message, { ...evidence, figures: [this.figure(rooms, yours)] });
  }

  private reclaimable(): string | undefined {
    return Object.keys(NEEDS).find((kind) => this.has(NEEDS[kind]) && this.reclaimer.has(kind as Kind));
  }

  wakeKswapd(): void {
    if (!this.has(__GFP_KSWAPD_RECLAIM))
      throw this.broken(['kswapd', `${formatGfp(this.gfp)} does not allow waking kswapd.`]);
    if (!this.lowPassFails)
      throw this.broken(['kswapd', 'You woke kswapd, though a zone has room at its low mark.']);
    this.wokeKswapd = true;
  }

  reclaim(kind: Kind): number {
    const mask = formatGfp(this.gfp);
    const verb = kind === 'process' ? 'killed a process' : `reclaimed '${kind}'`;
    if (!this.has(__GFP_DIRECT_RECLAIM))
      throw this.broken(['no-sleep', `You ${verb}, which sleeps, and ${mask} cannot sleep.`]);
    if (!this.has(NEEDS[kind] ?? 0))
      throw this.broken(['reclaim-limits', `You ${verb}, which ${mask} does not allow.`]);
    if (this.order > MAX_PAGE_ORDER)
      throw this.broken(['reclaim-last', `You ${verb}, but no block of order ${this.order} can ever exist.`]);
    const room = unbeaten(this.survey(), deepestAllowed(this.gfp));
    if (room) {
      const misconception = this.batchesReclaimed > 0 && 'no-retry';
      throw this.broken([
        'reclaim-last',
        `You ${verb}, though ZONE_${room.zone.name} has room.`,
        { misconception },
      ]);
    }
    if (kind === 'process') {
      if (!this.has(__GFP_NOFAIL))
        throw this.broken(['nofail', `You ${verb} for ${mask}, which can cope with null.`]);
      const left = this.reclaimable();
      if (left)
        throw this.broken(['nofail', `You ${verb}, though '${left}' pages could still be reclaimed.`]);
    } else if (this.isOutOfRetries()) {
      throw this.broken(['noretry', 'You went on reclaiming after one batch had been freed.']);
    }
    this.judgeKswapd(this.survey());
    const freed = this.reclaimer.reclaim(kind);
    if (freed > 0) this.batchesReclaimed++;
    return freed;
  }

  private isOutOfRetries(): boolean {
    return this.has(__GFP_NORETRY) && !this.has(__GFP_NOFAIL) && this.batchesReclaimed > 0;
  }

  private judgeKswapd(rooms: Room[]): void {
    if (
      this.lowPassFails &&
      this.has(__GFP_KSWAPD_RECLAIM) &&
      !this.wokeKswapd &&
      this.order <= MAX_PAGE_ORDER
    ) {
      throw this.broken(['kswapd', 'No zone had room at its low mark, but you did not wake kswapd.'], rooms);
    }
  }

  /** `rooms` is the survey from just before the block was taken. */
  succeeded(zone: ZoneType, rooms: Room[]): void {
    const fault = this.faultInChoice(zone, rooms);
    if (fault) throw this.broken(fault, rooms, zone);
    this.judgeKswapd(rooms);
  }

  private faultInChoice(type: ZoneType, rooms: Room[]): Broken | undefined {
    const taken = rooms.find(({ zone }) => zone.type === type);
    const took = `You took the block from ${zoneName(type)}`;
    if (!taken) return ['allowed-zone', `${took}, which ${formatGfp(this.gfp)} cannot use.`];
    if (taken.depth > deepestAllowed(this.gfp)) {
      return [
        'keeps-reserves',
        `${took}, leaving ${counted(taken.free - 2 ** this.order, 'page')} where ${taken.keepAtMin} must remain.`,
      ];
    }
    const best = unbeaten(rooms, Depth.Reserve);
    if (!best || best === taken) return undefined;
    // After reclaim Linux goes back to the pass at min. Starting again at low is as good.
    const firstAtMin = rooms.findLast(({ depth }) => depth <= Depth.Min);
    if (this.batchesReclaimed > 0 && taken === firstAtMin) return undefined;
    if (best.depth === taken.depth)
      return ['highest-first', `${took}, though ZONE_${best.zone.name} comes earlier and has room.`];
    const message = `${took}, which had room only ${DEPTH_NAMES[taken.depth]}, though ZONE_${best.zone.name} has room ${DEPTH_NAMES[best.depth]}.`;
    return ['low-first', message, { misconception: taken === firstAtMin && 'one-pass' }];
  }

  failed(): void {
    const rooms = this.survey();
    const room = unbeaten(rooms, deepestAllowed(this.gfp));
    if (room) {
      const message = `You returned null, but ZONE_${room.zone.name} has room ${DEPTH_NAMES[room.depth]}.`;
      throw this.broken(
        this.batchesReclaimed > 0
          ? ['reclaim-before-failing', message, { misconception: 'no-retry' }]
          : ['fail-only-when-full', message],
      );
    }
    this.judgeKswapd(rooms);
    if (!this.has(__GFP_DIRECT_RECLAIM) || this.order > MAX_PAGE_ORDER) return;
    if (this.has(__GFP_NOFAIL))
      throw this.broken(['nofail', 'You returned null to a caller that cannot cope with it.']);
    const left = !this.isOutOfRetries() && this.reclaimable();
    if (left)
      throw this.broken([
        'reclaim-before-failing',
        `You returned null, but '${left}' pages could still be reclaimed.`,
      ]);
  }
}
