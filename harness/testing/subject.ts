/** One exercise of a submission, and what its checks have found so far. */
import { type Failure, failureOf } from '../explain/failure';
import { lookUp } from '../referee/registry';
import { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import { Causes, keyOf } from './causes';

export interface CheckOutcome {
  /** An index into the exercise's failures. Undefined if the check passed. */
  cause?: number;
  /** For a check that failed only for functions that are not written yet: the share of it that the others earn. */
  share?: number;
  prints: string;
}

/** What happened to one exercise. A check that never reported is absent. */
export interface ExerciseOutcome {
  checks: Record<string, CheckOutcome>;
  failures: Failure[];
  /** The failures that come from the same mistake as the one to fix first, and are told as that one. */
  echoes?: number[];
  /** Breaches of rules that the course's edition does not enforce. */
  advice?: Failure[];
  /** The situations that the generator was to reach, and did not. */
  unreached?: string[];
}

/** Set once the code has been seen to run into a limit that is about its speed, and not about a loop that never ends. */
export interface Slowness {
  violation: Violation;
  /** What the limit for a call is multiplied by from then on. */
  patience: number;
}

export class Subject {
  readonly causes = new Causes();
  readonly checks: Record<string, CheckOutcome> = {};
  readonly advice = new Map<string, Violation>();
  readonly unreached: string[] = [];
  /** The functions in which a check has failed. */
  readonly faulty = new Set<string>();
  slowness?: Slowness;
  private echoes: number[] = [];
  /** A limit was run into on a small machine, and with more steps too. */
  hasEndlessLoop = false;
  /** By cause, the first part that it cost points in. */
  private readonly charged = new Map<string, number>();

  constructor(readonly code: Program | Violation) {}

  charge(violation: Violation, part = Infinity): void {
    const key = keyOf(violation);
    this.charged.set(key, Math.min(part, this.charged.get(key) ?? Infinity));
  }

  isCharged(rule: string): boolean {
    return this.charged.has(rule);
  }

  /** On any line. */
  isChargedBefore(rule: string, part = 0): boolean {
    return [...this.charged].some(([key, first]) => key.startsWith(`${rule} `) && first < part);
  }

  /** Whether this is the mistake of an earlier part, which has already lost points. */
  isEcho(violation: Violation, part = 0): boolean {
    // Code that does nothing right must not pass a check by having its calls left out.
    if (Object.values(this.checks).every(({ cause }) => cause !== undefined)) return false;
    const [{ rules }, name] = lookUp(violation.rule);
    const own = rules[name].part;
    const isKnown = (this.charged.get(keyOf(violation)) ?? Infinity) < part;
    if (own === undefined) return isKnown;
    return own < part && (isKnown || [...this.charged.values()].some((each) => each <= own));
  }

  /** Finds the suspects of the cause to fix first, and the causes that only echo it. `checks` come in the order of the parts. */
  place(checks: { id: string }[]): void {
    const [first, ...later] = new Set(checks.flatMap(({ id }) => this.checks[id]?.cause ?? []));
    if (first !== undefined && !(this.code instanceof Violation))
      this.echoes = this.causes.place(this.code, first, later);
  }

  outcome(): ExerciseOutcome {
    const advice = [...this.advice.values()].map((violation) => failureOf(violation));
    return {
      checks: this.checks,
      failures: this.causes.failures,
      echoes: this.echoes,
      advice,
      unreached: this.unreached,
    };
  }
}
