/** From a scenario that failed to a failure that teaches. */
import { play } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import type { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import type { Call, Scenario } from '../scenario/scenario';
import { diagnose, isPlain } from './diagnose';
import type { Failure } from './failure';
import { narrate } from './narrate';
import { shrink } from './shrink';
import { lastWithInputs } from './simpler-calls';

const STEPS_IN_A_REPORT = 24;

export interface Fault {
  /** It ends with the call that broke the rule. */
  scenario: Scenario;
  violation: Violation;
}

export function faultAt(scenario: Scenario, { violation, at }: { violation: Violation; at: number }): Fault {
  if (violation.rule === 'code/growth') return { scenario, violation };
  return { scenario: { ...scenario, calls: scenario.calls.slice(0, at + 1), growth: undefined }, violation };
}

/** Plays `calls`, which are the scenario's own with some `extra` ones among them, and keeps only the extra one that fails. */
function faultAmong(program: Program, scenario: Scenario, calls: Call[], extra: Call[]): Fault | undefined {
  const { failure } = extra.length > 0 ? play(program, { ...scenario, calls }) : {};
  if (!failure || !extra.includes(calls[failure.at]) || isPlain(failure.violation)) return undefined;
  const kept = calls.slice(0, failure.at + 1).filter((call, i) => i === failure.at || !extra.includes(call));
  return { scenario: { ...scenario, calls: kept }, violation: failure.violation };
}

/** Looks at the state after each call. The fault ends with the first look that finds it wrong. */
export function faultOnLooking(program: Program, scenario: Scenario): Fault | undefined {
  const probes = exerciseNamed(scenario.exercise).probes?.(scenario) ?? [];
  return faultAmong(
    program,
    scenario,
    [...probes, ...scenario.calls.flatMap((call) => [call, ...probes])],
    probes,
  );
}

/** A call that fails by itself is not the fault of those before it, whichever rule the referee inferred from them. */
function withoutHistory(program: Program, fault: Fault): Fault {
  const scenario = { ...fault.scenario, calls: lastWithInputs(fault.scenario.calls, 1) };
  const { failure } = scenario.calls.length < fault.scenario.calls.length ? play(program, scenario) : {};
  return failure?.at === scenario.calls.length - 1 && !isPlain(failure.violation)
    ? faultAt(scenario, failure)
    : fault;
}

/**
 * Damage often shows long after it is done, and far from where. This looks at the state after each call, and
 * then asks the helpers that the failing call leans on, so that the rule reported is the one to mend first.
 */
export function firstFault(program: Program, seen: Fault): Fault {
  if (isPlain(seen.violation)) return seen;
  const exercise = exerciseNamed(seen.scenario.exercise);
  const fault = faultOnLooking(program, seen.scenario) ?? seen;

  const { calls, machine } = fault.scenario;
  const helpers = calls.slice(-1).flatMap((last) => exercise.helpers?.(last, machine) ?? []);
  return (
    faultAmong(program, fault.scenario, [...calls.slice(0, -1), ...helpers], helpers) ??
    withoutHistory(program, fault)
  );
}

/** With every argument that the student's function gets: a free that leaves out its order or length has the block's own. */
function spelledOut(scenario: Scenario): Scenario {
  const { operations } = exerciseNamed(scenario.exercise);
  const allocations = new Map<string, Call>();
  const calls = scenario.calls.map((call) => {
    const [block, kind] = [call.args[0], operations[call.op].params[call.args.length]];
    const allocation = kind && typeof block === 'string' ? allocations.get(block) : undefined;
    if (call.as) allocations.set(call.as, call);
    if (!allocation) return call;
    return {
      ...call,
      args: [...call.args, allocation.args[operations[allocation.op].params.indexOf(kind)] ?? 0],
    };
  });
  return { ...scenario, calls };
}

/** A failure in words, and the shrunk fault that they tell. */
export interface Explained {
  failure: Failure;
  fault?: Fault;
}

export function explain(program: Program, fault: Fault, shrinkBudget: number): Explained {
  const shrunk = shrink(program, fault.scenario, fault.violation, shrinkBudget);
  // A frame that was allocated twice has the later order, which its first name does not know.
  const full = spelledOut(shrunk);
  const isSame =
    !isPlain(fault.violation) && play(program, full).failure?.violation.rule === fault.violation.rule;
  const scenario = isSame ? full : shrunk;
  const { replay, violation = fault.violation } = narrate(program, scenario, STEPS_IN_A_REPORT);
  return { failure: { ...diagnose(program, scenario, violation), replay }, fault: { scenario, violation } };
}
