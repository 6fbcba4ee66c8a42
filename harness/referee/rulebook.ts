import type { MachineSpec } from '../machine/spec';
import type { SourceLocation } from '../sandbox/engine';
import type { Figure } from './figure';

/** A rule that a released handout did not state belongs to a later edition, which a course must ask for. */
export const [FIRST_EDITION, LATEST_EDITION] = [1, 2];

/** Opens the message of a refusal that came too late. A diagnosis that knows more puts its own words in its place. */
export const REFUSED_TOO_LATE = 'The call ended in BUG(), but it changed something first. ';

export interface Rule {
  /** The part of the handout that states it. Rules common to all exercises have none. */
  part?: number;
  /** For a fault that harms nothing else: the only parts whose checks it fails. The referee must report it through `Code.object`. */
  chargedIn?: number[];
  /** The edition that brought it in. In an earlier one it is advice. The referee must report it through `Code.object`. */
  edition?: number;
  /** One sentence. */
  text: string;
}

/** A known way to go wrong, and a question that leads to the fix without giving it. */
export interface Misconception {
  name: string;
  question: string;
}

/** Other calls, whose outcome tells a misconception from a mistake that looks the same. */
export interface Control {
  machine: MachineSpec;
  calls: string;
  /** What they do if the misconception is the cause. */
  should: 'pass' | 'fail';
  /** What has been seen if they do not. */
  otherwise?: string;
}

export interface Evidence<MisconceptionId> {
  /** Give one only when the evidence leaves little doubt: no diagnosis is better than a wrong one. */
  misconception?: MisconceptionId | false;
  /** An experiment that the misconception must survive. */
  control?: Control;
  /** Expected beside actual. Without any, the referee's picture of the state is shown. */
  figures?: Figure[];
  location?: SourceLocation;
  /** When several exercises run together: the one whose code broke the rule. */
  layer?: string;
}

/** Thousands of these are thrown in a grading, and the harness's own stack, which is slow to record, is never read. */
export class Untraced extends Error {
  constructor(message: string) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = limit;
  }
}

export class Violation extends Untraced {
  constructor(
    /** Such as `buddy/merge-fully`. */
    readonly rule: string,
    message: string,
    readonly evidence: Evidence<string> = {},
    readonly edition?: number,
  ) {
    super(message);
  }
}

/** The named rules of one exercise. Ids gain its prefix: `merge-fully` becomes `buddy/merge-fully`. */
export class Rulebook<RuleId extends string, MisconceptionId extends string> {
  constructor(
    readonly prefix: string,
    readonly rules: Record<RuleId, Rule>,
    readonly misconceptions: Record<MisconceptionId, Misconception>,
  ) {}

  broken(rule: RuleId, message: string, evidence: Evidence<MisconceptionId> = {}): Violation {
    const misconception = evidence.misconception && `${this.prefix}/${evidence.misconception}`;
    return new Violation(
      `${this.prefix}/${rule}`,
      message,
      { ...evidence, misconception },
      this.rules[rule].edition,
    );
  }
}
