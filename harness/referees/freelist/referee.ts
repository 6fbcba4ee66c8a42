import type { Pfn } from '../../kernel';
import type { Computer } from '../../machine/computer';
import { framesIn, joined, type FrameRange } from '../../machine/spec';
import type { Code } from '../../referee/code';
import { counted } from '../../referee/counted';
import { SKIPPED, type Operand, type Referee, type Value } from '../../referee/exercise';
import { bad, strip, table, type Figure, type Segment } from '../../referee/figure';
import { integer, integerOrNull, nothing } from '../../referee/returns';
import type { Call } from '../../scenario/scenario';
import { rulebook } from './rules';

interface Run {
  name?: string;
  count: number;
}

const lengthOf = ([start, end]: FrameRange): number => end - start;

export class FreelistReferee implements Referee {
  readonly services = {};
  readonly memory: FrameRange[];
  readonly live = new Map<Pfn, Run>();
  /** The length with which each frame was last allocated, so that a scenario can leave it out of a free. */
  readonly lastCount = new Map<Pfn, number>();
  frees = 0;
  private change: { kind: 'boot' | 'alloc' | 'free' | 'bad free'; pfn: Pfn } = { kind: 'boot', pfn: 0 };

  constructor(
    private readonly computer: Computer,
    private readonly code: Code,
  ) {
    this.memory = computer.spec.zones.flatMap((zone) => zone.ranges);
  }

  boot(): void {
    for (const [start, end] of this.memory) this.code.call(nothing, 'addFreeRange', start, end);
  }

  /** What is free is whatever memory is not allocated, so the referee keeps no list of its own. */
  fragments(): FrameRange[] {
    const starts = Float64Array.from(this.live.keys()).sort();
    const fragments: FrameRange[] = [];
    let next = 0;
    for (const [start, end] of joined(this.memory)) {
      let at = start;
      for (; starts[next] < end; next++) {
        if (starts[next] > at) fragments.push([at, starts[next]]);
        at = starts[next] + (this.live.get(starts[next])?.count ?? 0);
      }
      if (at < end) fragments.push([at, end]);
    }
    return fragments;
  }

  perform({ op, as }: Call, operands: Operand[]): Value | typeof SKIPPED {
    const [first, second] = operands as number[];
    if (op === 'allocFrames') return first === 0 ? SKIPPED : this.allocFrames(first, as);
    if (op === 'freeFrames') return void this.freeFrames(first, second ?? this.lastCount.get(first) ?? 1);
    return this.judgeCount(op);
  }

  allocFrames(count: number, name?: string): Pfn | null {
    const pfn = this.code.call(integerOrNull, 'allocFrames', count);
    const fragments = this.fragments();
    if (pfn === null) {
      const fits = fragments.filter((fragment) => lengthOf(fragment) >= count);
      if (fits.length === 0) return null;
      const isExact = fits.every((fit) => lengthOf(fit) === count);
      const oneLessWorks =
        isExact && count > 1 && typeof this.code.ask(integerOrNull, 'allocFrames', count - 1) === 'number';
      throw rulebook.broken(
        'fail-only-when-no-fit',
        `allocFrames returned null, but a fragment of ${counted(lengthOf(fits[0]), 'frame')} starts at ${fits[0][0]}.`,
        {
          figures: [this.picture(fits[0][0])],
          misconception: oneLessWorks && this.change.kind === 'boot' && 'exact-fit-skipped',
        },
      );
    }
    const source = fragments.find(([start, end]) => start <= pfn && pfn + count <= end);
    if (!source || (source[0] !== pfn && source[1] !== pfn + count)) {
      const figures = [this.picture(pfn, { start: pfn, end: pfn + count, text: name ?? 'run', tone: 'bad' })];
      throw source
        ? rulebook.broken('cut-at-an-end', `You cut frames from ${pfn} out of the middle of a fragment.`, {
            figures,
          })
        : rulebook.broken(
            'run-is-free',
            `The run of ${counted(count, 'frame')} at ${pfn} is not all free memory.`,
            {
              figures,
            },
          );
    }
    this.live.set(pfn, { name, count });
    this.computer.witness?.taken(pfn, count);
    this.lastCount.set(pfn, count);
    this.change = { kind: 'alloc', pfn };
    return pfn;
  }

  freeFrames(pfn: Pfn, count: number): void {
    const run = this.live.get(pfn);
    const isValid = run?.count === count;
    if (isValid) {
      this.code.call(nothing, 'freeFrames', pfn, count);
      this.live.delete(pfn);
      this.computer.witness?.freed(pfn);
      this.frees++;
    } else if (!this.code.endsInBug('freeFrames', pfn, count)) {
      const truth = run
        ? `The run at frame ${pfn} has ${counted(run.count, 'frame')}, not ${count}`
        : `No allocated run starts at frame ${pfn}`;
      throw rulebook.broken('bad-free', `${truth}, but freeFrames returned without a BUG().`);
    }
    this.change = { kind: isValid ? 'free' : 'bad free', pfn };
  }

  private judgeCount(op: string): number {
    const fragments = this.fragments();
    const truth: Record<string, number> = {
      countFree: framesIn(fragments),
      countFragments: fragments.length,
      largestFragment: Math.max(0, ...fragments.map(lengthOf)),
    };
    const answer = this.code.call(integer, op);
    if (answer === truth[op]) return answer;

    const said = Object.fromEntries(Object.keys(truth).map((name) => [name, this.code.ask(integer, name)]));
    const { kind, pfn } = this.change;
    const isMiscut = said.countFree === truth.countFree && said.countFragments !== truth.countFragments;
    const hasSeams = joined(this.memory).length < this.memory.length;
    const rule =
      kind === 'bad free'
        ? 'bad-free'
        : kind === 'alloc'
          ? 'split-keeps-rest'
          : isMiscut && (kind === 'free' || hasSeams)
            ? 'coalesces'
            : kind === 'free'
              ? 'free-returns'
              : 'boot';
    const end = pfn + (this.lastCount.get(pfn) ?? 0);
    const wasBetween = kind === 'free' && fragments.some(([from, to]) => from < pfn && end < to);
    const rows = Object.keys(truth).map((name) => [
      name,
      truth[name],
      said[name] === truth[name] ? truth[name] : bad(said[name] ?? '?'),
    ]);
    throw rulebook.broken(rule, `${op} gave ${answer}, not ${truth[op]}.`, {
      figures: [this.picture(pfn), table('Counts', ['', 'expected', 'yours'], rows)],
      misconception:
        isMiscut && wasBetween && said.countFragments === fragments.length + 1 && 'one-side-only',
    });
  }

  private picture(focus: Pfn, yours?: Segment): Figure {
    const free = this.fragments().map(([start, end]): Segment => ({
      start,
      end,
      text: `${end - start} free`,
      tone: 'free',
    }));
    const used = [...this.live].map(([start, { name, count }]): Segment => ({
      start,
      end: start + count,
      text: name ?? 'used',
      tone: 'used',
    }));
    return strip('Memory', 'frame', { runs: [...free, ...used], ...(yours && { yours: [yours] }) }, focus);
  }

  draw(): Figure[] {
    return [this.picture(this.change.pfn)];
  }
}
