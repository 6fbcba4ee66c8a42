/** From a scenario that failed to a failure that teaches. */
import { play } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import type { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import type { Call, Scenario } from '../scenario/scenario';
import { shrink } from './shrink';
import { diagnoseByMoving } from './counterfactual';
import { type Failure, failureOf } from './failure';
import { narrate } from './narrate';

const STEPS_IN_A_REPORT = 24;

/** These need no experiments: a limit is too dear to run into again and again, and a blank is just a blank. */
const isPlain = ({ rule }: Violation): boolean =>
  ['code/steps', 'code/memory', 'code/growth', 'code/finished'].includes(rule);

export interface Fault {
  /** It ends with the call that broke the rule. */
  scenario: Scenario;
  violation: Violation;
}

export function faultAt(scenario: Scenario, { violation, at }: { violation: Violation; at: number }): Fault {
  if (violation.rule === 'code/growth') return { scenario, violation };
  return { scenario: { ...scenario, calls: scenario.calls.slice(0, at + 1), growth: undefined }, violation };
}

/** Plays `calls`, which are the fault's own with some `extra` ones among them, and keeps only the extra one that fails. */
function faultAmong(program: Program, { scenario }: Fault, calls: Call[], extra: Call[]): Fault | undefined {
  const { failure } = extra.length > 0 ? play(program, { ...scenario, calls }) : {};
  if (!failure || !extra.includes(calls[failure.at]) || isPlain(failure.violation)) return undefined;
  const kept = calls.slice(0, failure.at + 1).filter((call, i) => i === failure.at || !extra.includes(call));
  return { scenario: { ...scenario, calls: kept }, violation: failure.violation };
}

/**
 * Damage often shows long after it is done, and far from where. This looks at the state after each call, and
 * then asks the helpers that the failing call leans on, so that the rule reported is the one to mend first.
 */
export function firstFault(program: Program, seen: Fault): Fault {
  if (isPlain(seen.violation)) return seen;
  const exercise = exerciseNamed(seen.scenario.exercise);
  const probes = exercise.probes?.(seen.scenario) ?? [];
  const fault =
    faultAmong(
      program,
      seen,
      [...probes, ...seen.scenario.calls.flatMap((call) => [call, ...probes])],
      probes,
    ) ?? seen;

  const { calls, machine } = fault.scenario;
  const suspects = calls.slice(-1).flatMap((last) => exercise.suspects?.(last, machine) ?? []);
  return faultAmong(program, fault, [...calls.slice(0, -1), ...suspects], suspects) ?? fault;
}

export function explain(program: Program, fault: Fault, shrinkBudget: number): Failure {
  const scenario = shrink(program, fault.scenario, fault.violation, shrinkBudget);
  const { replay, violation = fault.violation } = narrate(program, scenario, STEPS_IN_A_REPORT);
  // An experiment outranks a guess from the shape of the damage.
  const diagnosis =
    (!isPlain(violation) && diagnoseByMoving(program, scenario)) || violation.evidence.misconception;
  return { ...failureOf(violation, diagnosis), replay };
}
