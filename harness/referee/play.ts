/** Plays a scenario against a submission, under the exercise's referee. */
import { Computer } from '../machine/computer';
import type { Program } from '../sandbox/engine';
import { Prints } from '../sandbox/prints';
import { type Argument, parseReference, type Scenario } from '../scenario/scenario';
import { Code } from './code';
import { Panic } from './common-rules';
import { exerciseNamed } from './registry';
import { type Operand, type Referee, SKIPPED, type Value } from './exercise';
import type { Figure } from './figure';
import { judgeGrowth } from './growth';
import { Violation } from './rulebook';

/** Loading and booting come before call 0. */
export const BOOT = -1;

export interface Played {
  /** What each call that finished gave back. */
  values: (Value | typeof SKIPPED)[];
  /** The counted steps of each call that finished. */
  steps: number[];
  /** The calls that rightly ended in BUG(). */
  refused: Set<number>;
  /** All that the scenario cost: the submission's steps, and the work done on its behalf. */
  totalSteps: number;
  prints: string;
  /** With `inSmaller`, `at` counts the calls of the smaller scenario that growth is measured against. */
  failure?: { violation: Violation; at: number; inSmaller?: boolean };
  /** The state after each call that `drawAfter` asked for. */
  figures: Map<number, Figure[]>;
}

export interface PlayOptions {
  drawAfter?: (index: number) => boolean;
  /** Rules that are not to end the scenario. */
  waived?: string[];
}

/** Undefined if it names a call that failed or was skipped. */
function operandFor(argument: Argument, named: Map<string, Value>): Operand | undefined {
  if (typeof argument === 'number') return argument;
  const { name, offset } = parseReference(argument);
  const value = named.get(name);
  if (typeof value === 'bigint') return value + BigInt(offset);
  return typeof value === 'number' ? value + offset : undefined;
}

export function play(program: Program, scenario: Scenario, { drawAfter, waived }: PlayOptions = {}): Played {
  const computer = new Computer(scenario.machine);
  const prints = new Prints();
  const code = new Code(program, computer, prints, waived);
  const played: Played = {
    values: [],
    steps: [],
    refused: new Set(),
    totalSteps: 0,
    prints: '',
    figures: new Map(),
  };
  const named = new Map<string, Value>();
  let referee: Referee | undefined;
  let at = BOOT;
  try {
    referee = exerciseNamed(scenario.exercise).referee(computer, code, {});
    code.load(referee.services);
    referee.boot?.();
    if (drawAfter?.(BOOT)) played.figures.set(BOOT, referee.draw());
    for (const call of scenario.calls) {
      at++;
      const { steps, refusals } = code;
      const operands = call.args.map((argument) => operandFor(argument, named));
      const value = operands.includes(undefined) ? SKIPPED : referee.perform(call, operands as Operand[]);
      if (call.as) named.set(call.as, value === SKIPPED ? undefined : value);
      played.values.push(value);
      played.steps.push(code.steps - steps);
      if (code.refusals > refusals) played.refused.add(at);
      if (drawAfter?.(at)) played.figures.set(at, referee.draw());
    }
    if (scenario.growth) {
      const smaller = play(program, scenario.growth.smaller, { waived });
      if (smaller.failure) played.failure = { ...smaller.failure, inSmaller: true };
      else judgeGrowth(scenario, played.steps, smaller.steps);
    }
  } catch (error) {
    if (error instanceof Violation) {
      played.failure = { violation: error, at };
      if (drawAfter) played.figures.set(at, error.evidence.figures ?? referee?.draw() ?? []);
    } else if (!(error instanceof Panic)) throw error;
  } finally {
    code.release();
  }
  return { ...played, totalSteps: code.steps + computer.work, prints: prints.toString() };
}
