/** From a scenario that failed to a failure that teaches. */
import { play } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import type { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import type { Scenario } from '../scenario/scenario';
import { shrink } from '../shrink/shrink';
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

/**
 * Damage often shows long after it is done. This plays the calls again and looks at the state after each,
 * so that the rule reported is the one that was broken first.
 */
export function firstFault(program: Program, fault: Fault): Fault {
  const { scenario, violation } = fault;
  const probes = exerciseNamed(scenario.exercise).probes?.(scenario) ?? [];
  if (probes.length === 0 || isPlain(violation)) return fault;
  const probed = { ...scenario, calls: [...probes, ...scenario.calls.flatMap((call) => [call, ...probes])] };
  const { failure } = play(program, probed);
  if (!failure || failure.at < 0 || isPlain(failure.violation)) return fault;
  const { scenario: cut } = faultAt(probed, failure);
  const calls = cut.calls.filter((call, i) => i === failure.at || !probes.includes(call));
  return { scenario: { ...cut, calls }, violation: failure.violation };
}

export function explain(program: Program, fault: Fault, shrinkBudget: number): Failure {
  const scenario = shrink(program, fault.scenario, fault.violation, shrinkBudget);
  const { replay, violation = fault.violation } = narrate(program, scenario, STEPS_IN_A_REPORT);
  // An experiment outranks a guess from the shape of the damage.
  const diagnosis =
    (!isPlain(violation) && diagnoseByMoving(program, scenario)) || violation.evidence.misconception;
  return { ...failureOf(violation, diagnosis), replay };
}
