/** Cuts a failing scenario down to the fewest and plainest calls that break the same rule. */
import isEqual from 'fast-deep-equal';
import { GFP_KERNEL, GFP_NOWAIT, ZONE_NORMAL } from '../kernel';
import { zoneType } from '../machine/spec';
import type { Exercise } from '../referee/exercise';
import { play } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import type { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import { type Call, type Scenario, tidied } from '../scenario/scenario';
import { costOfPlay } from './cost';
import { lastWithInputs, withEvery, withoutEachOp, withSimplerCall } from './simpler-calls';
import { smallerMachines } from './smaller-machines';

export const SHRINK_BUDGET = 60_000_000;
const HOST_STEPS_PER_CALL = 2_000;
/** While shrinking, a call that runs this long counts as endless. The result is confirmed at the real limit. */
const PATIENCE = 1_000_000;

class Shrinker {
  private readonly exercise: Exercise;

  constructor(
    private readonly program: Program,
    public best: Scenario,
    private violation: Violation,
    private budget: number,
  ) {
    this.exercise = exerciseNamed(best.exercise);
  }

  private isSameFault({ rule, evidence }: Violation): boolean {
    const known = this.violation.evidence;
    // One loop can be stopped on any of its lines.
    const isSamePlace = rule === 'code/steps' || evidence.location?.line === known.location?.line;
    return rule === this.violation.rule && isSamePlace && (!known.misconception || !!evidence.misconception);
  }

  /** Makes the change if the fault survives it. */
  private accepts(change: Partial<Scenario>): boolean {
    if (this.budget <= 0) return false;
    const candidate = { ...this.best, ...change, calls: tidied(change.calls ?? this.best.calls) };
    if (isEqual(candidate, this.best)) return false;
    const { failure, totalSteps, values } = play(this.program, candidate);
    this.budget -= costOfPlay(totalSteps, values.length, HOST_STEPS_PER_CALL);
    if (!failure || !this.isSameFault(failure.violation)) return false;
    this.best = { ...candidate, calls: candidate.calls.slice(0, failure.at + 1) };
    this.violation = failure.violation;
    return true;
  }

  private acceptsAny(lists: Call[][]): boolean {
    return lists.some((calls) => this.accepts({ calls }));
  }

  private get smallMachineRank(): number {
    const { smallMachines } = this.exercise;
    const rank = smallMachines.findIndex((machine) => isEqual(machine, this.best.machine));
    return rank < 0 ? smallMachines.length : rank;
  }

  private moveToSmallMachine(): void {
    const { smallMachines, operations } = this.exercise;
    smallMachines.slice(0, this.smallMachineRank).some((machine) => {
      const has = (type: number): boolean => machine.zones.some(({ name }) => zoneType(name) === type);
      const calls = withEvery(
        'zone',
        (type) => (has(type) ? type : ZONE_NORMAL),
        this.best.calls,
        operations,
      );
      return (
        this.accepts({ machine, calls }) ||
        this.accepts({ machine, calls: withEvery('order', () => 0, calls, operations) })
      );
    });
  }

  private dropCalls(): void {
    while (this.acceptsAny(withoutEachOp(this.best.calls)));
    for (
      let size = Math.ceil(this.best.calls.length / 2);
      size >= 1;
      size = size === 1 ? 0 : Math.ceil(size / 2)
    ) {
      // From the end, because dropping a call also drops the later ones that use its result.
      for (
        let end = this.best.calls.length - 1;
        end > 0 && this.budget > 0;
        end = Math.min(end - size, this.best.calls.length - 1)
      ) {
        const start = Math.max(0, end - size);
        this.accepts({ calls: this.best.calls.toSpliced(start, end - start) });
      }
    }
  }

  private simplifyCalls(): void {
    const { operations } = this.exercise;
    while (
      this.accepts({
        calls: withEvery('order', (order) => Math.max(0, order - 1), this.best.calls, operations),
      })
    );
    for (let i = this.best.calls.length - 1; i >= 0 && this.budget > 0; i--) {
      while (i < this.best.calls.length && this.acceptsAny(withSimplerCall(this.best.calls, i, operations)));
    }
  }

  private cutMachine(): void {
    if (this.smallMachineRank < this.exercise.smallMachines.length) return;
    while (smallerMachines(this.best.machine).some((machine) => this.accepts({ machine })));
  }

  run(): void {
    this.acceptsAny([1, 2, 4, 16].map((count) => lastWithInputs(this.best.calls, count)));
    for (let before: Scenario | undefined; before !== this.best && this.budget > 0;) {
      before = this.best;
      this.moveToSmallMachine();
      this.dropCalls();
      this.moveToSmallMachine();
      this.simplifyCalls();
      this.cutMachine();
    }
    // A mask that a programmer would write reads better than the fewest bits.
    const { operations } = this.exercise;
    const named = [GFP_KERNEL, GFP_NOWAIT].map((base) =>
      withEvery('gfp', (mask) => (mask & GFP_KERNEL ? mask : mask | base), this.best.calls, operations),
    );
    this.budget = Math.max(this.budget, 1);
    this.acceptsAny(named);
  }
}

/** `scenario` must end with the call that commits `violation`. */
export function shrink(program: Program, scenario: Scenario, violation: Violation, budget: number): Scenario {
  if (scenario.growth) return scenario;
  const isEndless = violation.rule === 'code/steps';
  const stepsPerCall = isEndless
    ? Math.min(PATIENCE, program.limits.stepsPerCall)
    : program.limits.stepsPerCall;
  const impatient = { ...program, limits: { ...program.limits, stepsPerCall } };
  const shrinker = new Shrinker(impatient, { ...scenario, calls: tidied(scenario.calls) }, violation, budget);
  shrinker.run();
  return isEndless && play(program, shrinker.best).failure?.violation.rule !== violation.rule
    ? scenario
    : shrinker.best;
}
