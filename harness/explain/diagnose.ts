/** Says why a scenario fails, as far as experiments on the student's code bear it out. */
import { play } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import { REFUSED_TOO_LATE, Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import type { Scenario } from '../scenario/scenario';
import { parseCalls } from '../scenario/syntax';
import { diagnoseByMoving } from './counterfactual';
import { type Failure, failureOf } from './failure';

const MOST_REFUSALS = 8;

/** These need no experiments: a limit is too slow to run into again and again, and a blank is just a blank. */
export const isPlain = ({ rule }: Violation): boolean =>
  ['code/steps', 'code/memory', 'code/growth', 'code/finished'].includes(rule);

/** The index of a call that rightly ended in BUG(), and without which the scenario passes. */
export function harmfulRefusal(program: Program, scenario: Scenario): number | undefined {
  const { operations } = exerciseNamed(scenario.exercise);
  const { calls } = scenario;
  return [...play(program, scenario).refused]
    .slice(-MOST_REFUSALS)
    .find(
      (at) =>
        operations[calls[at].op].refusal &&
        !play(program, { ...scenario, calls: calls.toSpliced(at, 1) }).failure,
    );
}

export function diagnose(program: Program, scenario: Scenario, violation: Violation): Failure {
  if (isPlain(violation)) return failureOf(violation);
  const { operations } = exerciseNamed(scenario.exercise);
  const refused = harmfulRefusal(program, scenario);
  if (refused !== undefined) {
    const seen = violation.message.replace(REFUSED_TOO_LATE, '');
    const message = `Call ${refused + 1} was rightly refused with BUG(), but it changed your records first: without it, these calls pass. With it: ${seen}`;
    return failureOf(new Violation(operations[scenario.calls[refused].op].refusal as string, message));
  }
  // An experiment outranks a guess from the shape of the damage.
  const moved = diagnoseByMoving(program, scenario);
  const { control } = violation.evidence;
  if (moved || !control) return failureOf(violation, moved);
  const { machine, calls, should, otherwise } = control;
  const { failure } = play(program, {
    exercise: scenario.exercise,
    machine,
    calls: parseCalls(calls, operations),
  });
  if (should === (failure ? 'fail' : 'pass')) return failureOf(violation);
  const plain = failureOf(violation, false);
  return otherwise ? { ...plain, message: `${plain.message} ${otherwise}` } : plain;
}
