/** What the harness needs to know about an exercise. Each lives in `referees/<id>/index.ts` and is found by its id. */
import type { Below } from '../layers/contracts';
import type { Computer } from '../machine/computer';
import type { MachineSpec } from '../machine/spec';
import type { Call, Scenario, Signature } from '../scenario/scenario';
import type { Code, Services } from './code';
import type { Figure } from './figure';
import type { Generator, Operand, Value } from './moves';
import type { QuestionMaker } from './question';
import type { Rulebook } from './rulebook';

export type { Operand, Value };

/** The call means nothing on this machine or in this state, so it was not made. */
export const SKIPPED = Symbol('skipped');

/** Judges one run of one scenario. Every method throws a Violation when a rule is broken. */
export interface Referee {
  readonly services: Services;
  /** Runs once, after the submission has loaded. */
  boot?(): void;
  perform(call: Call, operands: Operand[]): Value | typeof SKIPPED;
  /** The state between two calls. */
  draw(): Figure[];
}

export interface Operation extends Signature {
  /** The parts that are about it. If it is not written yet, the other functions of those parts keep their share. */
  parts?: number[];
  /** Whether its result is something that later calls can name. */
  allocates?: boolean;
  /** The rule that a call breaks if it is rightly refused with BUG(), and yet changes something. */
  refusal?: string;
  /** How to show a result that is not null. */
  show?(value: never): string;
}

export interface Exercise {
  rulebook: Rulebook<string, string>;
  /** The calls that its scenarios can make. */
  operations: Record<string, Operation>;
  /** Machines to try when shrinking a failure, the easiest to draw first. */
  smallMachines: MachineSpec[];
  /** Calls that only look. Put after every call of a failed scenario, they find where it first went wrong. */
  probes?(scenario: Scenario): Call[];
  /** Calls of the helpers that a failing call probably leans on. If one of them is wrong too, that is the cause to tell. */
  helpers?(failing: Call, machine: MachineSpec): Call[];
  /** What `explore` plays, and the audit that ends every scenario. */
  generator?: Generator<Referee>;
  /** What a quiz can ask. */
  questions?: QuestionMaker[];
  /** A call of the same kind that code which works page by page can finish. */
  scaleDown?(call: Call): Call;
  referee(computer: Computer, code: Code, below: Below): Referee;
}
