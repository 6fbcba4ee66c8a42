/** One go at one check. It decides which faults are this check's to charge for. */
import { type Fault, faultAt } from '../explain/explain';
import type { Random } from '../machine/random';
import { scaledDown } from '../machine/scale-down';
import { common } from '../referee/common-rules';
import { type Exercise, SKIPPED } from '../referee/exercise';
import { callerFor, Explorer } from '../referee/explore';
import type { Value } from '../referee/moves';
import { BOOT, type Played, type PlayOptions } from '../referee/play';
import type { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import { Prints } from '../sandbox/prints';
import type { Call, Scenario } from '../scenario/scenario';
import { isLimit, playPatiently, tooSlow, withLimits } from './patience';
import type { Subject } from './subject';

/** How many calls may be left out of a scenario because an earlier part's mistake shows in them. */
const MAX_LEFT_OUT = 8;
/** With calls left out, this share of those that the part is about must still be made. */
const ENOUGH = 0.6;
/** Past this many steps the generator keeps to small machines, and for code that is known to be slow it stops. */
const THRIFTY_STEPS = 60_000_000;

export interface TrialPlan {
  /** Undefined for a test that is not a check. */
  part?: number;
  /** The parts that the course has. */
  parts: number[];
  isPublic?: boolean;
  /** Functions that are not written yet. Calls of them are not made. */
  unwritten: ReadonlySet<string>;
}

/** A fault that fails the check. Without `fault` there are no few calls that would show it. */
export class Failed extends Error {
  constructor(
    readonly violation: Violation,
    readonly fault?: Fault,
  ) {
    super(violation.message);
  }
}

type Result = Played & { scenario: Scenario };

export class Trial {
  readonly prints = new Prints();
  /** By function that the part is about: how many calls of it were wanted, and how many were made. */
  readonly tally = new Map<string, { wanted: number; made: number }>();
  private steps = 0;

  constructor(
    private readonly subject: Subject,
    private readonly program: Program,
    private readonly id: string,
    private readonly exercise: Exercise,
    private readonly plan: TrialPlan,
  ) {}

  private readonly has = (part: number): boolean =>
    part <= (this.plan.part ?? 0) && this.plan.parts.includes(part);

  /** A harmless slip is let pass outside the parts that charge for it, unless it would then never be charged. */
  private get waived(): string[] {
    const { part, parts, isPublic } = this.plan;
    const { rules, prefix } = this.exercise.rulebook;
    const own = Object.entries(rules).flatMap(([name, { chargedIn, part: home = 0 }]) => {
      if (part === undefined || !chargedIn || chargedIn.includes(part)) return [];
      const id = `${prefix}/${name}`;
      return isPublic || home > part || !parts.includes(home) || this.subject.isCharged(id) ? id : [];
    });
    return this.subject.isChargedBefore('code/own-memory', part) ? [...own, 'code/own-memory'] : own;
  }

  private optionsWith(isLeftOut: (call: Call) => boolean): PlayOptions {
    return {
      waived: this.waived,
      rewrite: (call) => (this.plan.unwritten.has(call.op) || isLeftOut(call) ? undefined : call),
    };
  }

  private isAbout({ op }: Call): boolean {
    return this.exercise.operations[op].parts?.includes(this.plan.part ?? 0) ?? true;
  }

  /** A call of an earlier part's helper that is known to be wrong. It would only cut generated rounds short. */
  private isIdle(call: Call): boolean {
    const { operations, probes, smallMachines } = this.exercise;
    const { parts, allocates } = operations[call.op];
    if (!this.subject.faulty.has(call.op) || allocates) return false;
    const looks = probes?.({ exercise: this.id, machine: smallMachines[0], calls: [call] }) ?? [];
    return !!parts?.every((part) => part < (this.plan.part ?? 0)) && !looks.some(({ op }) => op === call.op);
  }

  private note({ calls, values, prints, advice }: Played, count = calls.length): void {
    this.prints.add(prints);
    for (const violation of advice)
      if (!this.subject.advice.has(violation.rule)) this.subject.advice.set(violation.rule, violation);
    for (let i = 0; i < count && this.plan.unwritten.size > 0; i++) {
      if (!this.isAbout(calls[i])) continue;
      const { wanted, made } = this.tally.get(calls[i].op) ?? { wanted: 0, made: 0 };
      this.tally.set(calls[i].op, { wanted: wanted + 1, made: made + Number(values[i] !== SKIPPED) });
    }
  }

  private failed(played: Result, stepsLeft: number): Failed {
    // A replay waives nothing, and would stop at the first fault, so that is the one to tell.
    const failure = (played.waivedFailure ?? played.failure) as NonNullable<Played['failure']>;
    const { violation, within } = failure;
    if (violation.rule !== 'code/finished') this.prints.add(played.prints);
    // A check that used up all its steps would take as long again to replay.
    if (played.totalSteps >= stepsLeft) return new Failed(violation);
    const made = played.calls.filter(
      (_, i) => played.values[i] !== SKIPPED || violation.rule === 'code/growth',
    );
    const at = within
      ? failure.at
      : failure.at -
        played.values.slice(0, Math.max(0, failure.at)).filter((value) => value === SKIPPED).length;
    return new Failed(violation, faultAt(within ?? { ...played.scenario, calls: made }, { violation, at }));
  }

  /** Plays the suite's calls and then the audit. Returns what each of the suite's calls gave back. */
  play(scenario: Scenario): { values: Value[]; prints: string } {
    const { subject, program, plan, exercise } = this;
    const stepsLeft = Math.max(0, program.limits.stepsPerCheck - this.steps);
    const leftOut = new Set<string>();
    const signatureOf = ({ op, args, failAt }: Call): string => [op, failAt, ...args].join();
    const options: PlayOptions = {
      ...this.optionsWith((call) => leftOut.size > 0 && leftOut.has(signatureOf(call))),
      andThen:
        plan.part === undefined ? undefined : (game) => exercise.generator?.audit(callerFor(game, this.has)),
    };
    let first: Failed | undefined;
    for (;;) {
      const played = playPatiently(
        subject,
        withLimits(program, { stepsPerCheck: stepsLeft }),
        scenario,
        options,
      );
      const { failure, values } = played;
      const isInAudit = !!failure && !failure.within && failure.at >= scenario.calls.length;
      const isEcho =
        !!failure &&
        failure.violation.rule !== 'code/finished' &&
        subject.isEcho(failure.violation, plan.part);
      const isSpent = played.totalSteps >= stepsLeft || failure?.violation.rule === 'code/finished';
      if (failure && !(isInAudit && (isEcho || isSpent))) {
        first ??= this.failed(played, stepsLeft);
        if (!isEcho || failure.at === BOOT || isLimit(failure.violation) || leftOut.size === MAX_LEFT_OUT)
          throw isEcho ? first : leftOut.size === 0 ? first : this.failed(played, stepsLeft);
        leftOut.add(signatureOf((failure.within ?? scenario).calls[failure.at]));
        continue;
      }
      const about = scenario.calls.flatMap((call, i) =>
        this.isAbout(call) && !plan.unwritten.has(call.op) ? [values[i]] : [],
      );
      if (first && about.filter((value) => value !== SKIPPED).length <= ENOUGH * about.length) throw first;
      this.steps += played.totalSteps - played.addedSteps;
      this.note(played, Math.min(values.length, scenario.calls.length));
      if (scenario.growth && subject.slowness) throw new Failed(subject.slowness.violation);
      const own = values.slice(0, scenario.calls.length);
      return { values: own.map((value) => (value === SKIPPED ? undefined : value)), prints: played.prints };
    }
  }

  /** Plays generated rounds. One that an earlier part's mistake cuts short is simply followed by the next. */
  explore(random: Random): void {
    const { subject, program, plan, exercise } = this;
    if (!exercise.generator || plan.part === undefined)
      throw new Error('explore() belongs inside a check, of an exercise that has a generator.');
    const { part } = plan;
    const explorer = new Explorer(exercise.generator, part, this.has, random);
    const budget = subject.slowness
      ? Math.min(THRIFTY_STEPS, program.limits.stepsPerCheck)
      : program.limits.stepsPerCheck;
    let [spent, isSlow, echo] = [0, false, undefined as Failed | undefined];
    for (let round = explorer.next(); round && spent < budget; round = explorer.next()) {
      const scenario: Scenario = { exercise: this.id, machine: round.machine, calls: [] };
      const options = {
        ...this.optionsWith((call) => this.isIdle(call)),
        andThen: round.play,
        onSituation: explorer.wantsAny ? explorer.reach : undefined,
      };
      const small =
        spent > THRIFTY_STEPS && !subject.slowness
          ? { ...scenario, machine: scaledDown(round.machine) }
          : scenario;
      const played = playPatiently(subject, program, small, options);
      const { failure } = played;
      spent += played.totalSteps;
      const isExhausted = played.totalSteps >= program.limits.stepsPerCheck;
      // Running out in the extra rounds only ends them, or the seed would decide whether code is slow.
      isSlow = isExhausted || (spent >= budget && !round.isExtra);
      if (isExhausted) break;
      if (!failure) {
        this.note(played);
        continue;
      }
      const failed = this.failed(played, Infinity);
      if (
        failure.violation.rule === 'code/finished' ||
        !subject.isEcho(failure.violation, plan.part) ||
        isLimit(failure.violation)
      )
        throw failed;
      echo ??= failed;
    }
    if (isSlow)
      subject.slowness ??= {
        violation: tooSlow(common.broken('steps', ''), 'in a long run of calls'),
        patience: 1,
      };
    if (echo && explorer.shareReached < ENOUGH) throw echo;
    subject.unreached.push(...explorer.unreached.map((situation) => `part ${plan.part}: ${situation}`));
  }
}
