/** When the free blocks are not what they must be: finds out what they are, and which rule that breaks. */
import type { Pfn } from '../../kernel';
import type { Computer } from '../../machine/computer';
import { machineWith } from '../../machine/profiles';
import type { Code } from '../../referee/code';
import { counted } from '../../referee/counted';
import type { HeldBlock } from '../../referee/held-blocks';
import { integerOrNull } from '../../referee/returns';
import { REFUSED_TOO_LATE, type Violation } from '../../referee/rulebook';
import { type FreeFrames, ORDERS } from './free-frames';
import { countsTable, liveSegments, type NamedBlock, segmentOf, zoneSegments, zoneStrip } from './pictures';
import { rulebook } from './rules';

export type Change = { kind: 'boot' } | ({ kind: 'alloc' | 'free' | 'bad free' } & HeldBlock);

export interface Scene {
  computer: Computer;
  code: Code;
  frames: FreeFrames;
  live: NamedBlock[];
  /** How many blocks have been freed. With more than one, a missed merge has too many possible reasons to name one. */
  frees: number;
  /** The last call that could have changed anything. */
  change: Change;
}

const ONE_FRAME_AND_BACK = 'a = allocBlock(ZONE_NORMAL, 0); freeBlock(a); freeBlockCounts(ZONE_NORMAL)';
const MAX_BLOCKS_TO_FIND = 400;
const pagesIn = (counts: number[]): number =>
  counts.reduce((sum, count, order) => sum + count * 2 ** order, 0);
const tally = (blocks: HeldBlock[]): string =>
  ORDERS.map((order) => blocks.filter((b) => b.order === order).length).join();

/** The submission's free blocks, found by allocating them all, largest first, so that none is ever split. */
function drain({ code, frames }: Scene): HeldBlock[] | undefined {
  const blocks: HeldBlock[] = [];
  for (let order = ORDERS.length - 1; order >= 0;) {
    const pfn = code.ask(integerOrNull, 'allocBlock', frames.zone.type, order);
    if (pfn === undefined || blocks.length > MAX_BLOCKS_TO_FIND) return undefined;
    if (pfn === null) order--;
    else blocks.push({ pfn, order });
  }
  return blocks;
}

function unmergedPair(blocks: HeldBlock[]): [HeldBlock, Pfn] | undefined {
  const isLower = ({ pfn, order }: HeldBlock): boolean =>
    order < ORDERS.length - 1 && pfn % 2 ** (order + 1) === 0;
  const lower = blocks.find(
    (a) => isLower(a) && blocks.some((b) => b.order === a.order && b.pfn === a.pfn + 2 ** a.order),
  );
  return lower && [lower, lower.pfn + 2 ** lower.order];
}

function notBuddies({ pfn, order }: HeldBlock): string {
  const half = 2 ** (order - 1);
  return pfn % half === 0
    ? ` Its halves are ${pfn} and ${pfn + half}, but the buddy of ${pfn} at order ${order - 1} is ${pfn - half}.`
    : '';
}

type Verdict = Parameters<typeof rulebook.broken>;

function verdict(scene: Scene, counts: number[], blocks: HeldBlock[] | undefined): Verdict {
  const { frames, change, computer } = scene;
  const surplus = pagesIn(counts) - frames.pages;
  const amount = `Your free blocks hold ${counted(pagesIn(counts), 'frame')}, where ${frames.pages} should be free.`;
  const misaligned = blocks?.find(({ pfn, order }) => pfn % 2 ** order !== 0);
  const notFree = blocks?.find(({ pfn, order }) => !frames.isFree(pfn, order));
  const pair = blocks && unmergedPair(blocks);
  const crossesZone = blocks?.some(({ pfn, order }) => {
    const ends = [pfn, pfn + 2 ** order - 1].map((end) => computer.zoneHolding(end));
    return pfn % 2 ** order === 0 && ends[0] && ends[1] && ends[0] !== ends[1];
  });
  const unmerged = pair
    ? `Frames ${pair[0].pfn} and ${pair[1]} head free buddies of order ${pair[0].order}, but were not merged.`
    : 'The right number of frames is free, but in blocks that are smaller than they could be.';
  const isTooFine =
    surplus === 0 &&
    !notFree &&
    !misaligned &&
    counts.reduce((a, b) => a + b) > frames.counts().reduce((a, b) => a + b);
  const problem = misaligned
    ? `Your free block of order ${misaligned.order} starts at frame ${misaligned.pfn}, which is not a multiple of ${2 ** misaligned.order}.${change.kind === 'free' ? notBuddies(misaligned) : ''}`
    : notFree
      ? `Your free block of order ${notFree.order} at frame ${notFree.pfn} includes frames that are not free in this zone.`
      : surplus !== 0
        ? amount
        : isTooFine
          ? unmerged
          : 'Your free blocks are not those that the free frames make.';

  if (change.kind === 'bad free') return ['bad-free', REFUSED_TOO_LATE + problem];
  if (crossesZone) {
    // A zone that starts on an odd frame shows whether the buddies are right in the first place.
    const control = { machine: machineWith([13, 77]), calls: ONE_FRAME_AND_BACK, should: 'pass' } as const;
    return ['merge-limits', problem, { misconception: 'crosses-zone', control }];
  }
  if (change.kind === 'alloc') {
    return [
      'split-keeps-rest',
      problem,
      { misconception: surplus < 0 && !!blocks && !notFree && 'halves-dropped' },
    ];
  }
  if (change.kind === 'boot') {
    const starts = computer.spec.zones.flatMap(({ ranges }) => ranges.map(([start]) => start));
    const splitAtSeam = frames
      .blocks()
      .some(({ pfn, order }) => starts.some((at) => at > pfn && at < pfn + 2 ** order));
    if (isTooFine && splitAtSeam)
      return [
        'merge-fully',
        problem,
        { misconception: pair && starts.includes(pair[1]) && 'ranges-not-joined' },
      ];
    // These three frames leave nothing to merge, so only the choice of blocks can go wrong.
    const control =
      misaligned &&
      ({
        machine: machineWith([1, 4]),
        calls: 'freeBlockCounts(ZONE_NORMAL)',
        should: 'fail',
        otherwise: notBuddies(misaligned).trim(),
      } as const);
    const misconception = surplus === 0 && misaligned && starts.includes(misaligned.pfn) && 'unaligned-boot';
    return ['boot', problem, { misconception, control }];
  }
  if (isTooFine) {
    const once = blocks?.some(
      (b) => b.order === change.order + 1 && b.pfn <= change.pfn && change.pfn < b.pfn + 2 ** b.order,
    );
    const order = pair?.[0].order ?? 0;
    const control = {
      machine: machineWith([2 ** order, 2 ** (order + 1)]),
      calls: ONE_FRAME_AND_BACK,
      should: 'fail',
      otherwise: `Merging works from order 0 up to order ${order}, but here it does not make order ${order + 1}.`,
    } as const;
    const misconception = scene.frees === 1 && once && order === change.order + 1 && 'merges-once';
    return ['merge-fully', problem, { misconception, control: order > 1 ? control : undefined }];
  }
  if (surplus === 0 && misaligned?.pfn === change.pfn)
    return ['free-returns', problem, { misconception: 'merged-start' }];
  return [surplus > 0 && (notFree || !blocks) ? 'merge-limits' : 'free-returns', problem];
}

/** `counts` is what freeBlockCounts said, and it differs from the ledger. */
export function wrongState(scene: Scene, counts: number[]): Violation {
  const { frames, live, change } = scene;
  const figures = [countsTable(frames.counts(), counts)];
  const drained = drain(scene);
  const allocatesRightly = drained && tally(drained) === frames.counts().join();
  if (allocatesRightly && pagesIn(counts) !== frames.pages) {
    const message = 'allocBlock finds exactly the right blocks, but freeBlockCounts reports others.';
    return rulebook.broken('counts', message, { figures });
  }
  // A broken allocBlock is no witness: believe it only where it agrees with the submission's own counts.
  const blocks = drained && tally(drained) === counts.join() ? drained : undefined;
  const isRight = ({ pfn, order }: HeldBlock): boolean =>
    pfn % 2 ** order === 0 && frames.orderAround(pfn) === order;
  const yours = blocks && [
    ...blocks.map((b) => segmentOf(b, isRight(b) ? 'free' : 'bad')),
    ...liveSegments(frames, live),
  ];
  const focus = blocks?.find((block) => !isRight(block))?.pfn ?? (change.kind === 'boot' ? 0 : change.pfn);
  const picture = zoneStrip(frames, { expected: zoneSegments(frames, live), ...(yours && { yours }) }, focus);
  const [rule, message, evidence] = verdict(scene, counts, blocks);
  return rulebook.broken(rule, message, { ...evidence, figures: blocks ? [picture] : [picture, ...figures] });
}
