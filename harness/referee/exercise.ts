/** What the harness needs to know about an exercise. Each lives in `referees/<id>/index.ts` and is found by its id. */
import type { Below } from '../layers/contracts';
import type { Computer } from '../machine/computer';
import type { MachineSpec } from '../machine/spec';
import type { Call, Scenario, Signature } from '../scenario/scenario';
import type { Code, Services } from './code';
import type { Figure } from './figure';
import type { Rulebook } from './rulebook';

/** A call's argument with its name looked up: a number, or an address. */
export type Operand = number | bigint;

/** What a call gave back. Later calls can use it if it is a number or an address. */
export type Value = Operand | boolean | number[] | null | undefined;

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
  suspects?(failing: Call, machine: MachineSpec): Call[];
  referee(computer: Computer, code: Code, below: Below): Referee;
}
