/** Tells code that is too slow from code that never ends, so that being slow costs only the efficiency part. */
import isEqual from 'fast-deep-equal';
import { scaledDown } from '../machine/scale-down';
import { common } from '../referee/common-rules';
import { play, type Played, type PlayOptions } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import type { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import type { Scenario } from '../scenario/scenario';
import type { Subject } from './subject';

/** On a small machine, a call that has not ended after this many times its limit never will. */
const PATIENCE = 4;
const MOST_STEPS_PER_CALL = 2_000_000_000;

export const isLimit = (violation?: Violation): boolean =>
  ['code/steps', 'code/memory'].includes(violation?.rule ?? '');

export const withLimits = (program: Program, limits: Partial<Program['limits']>): Program => ({
  ...program,
  limits: { ...program.limits, ...limits },
});

function playScaledDown(
  program: Program,
  scenario: Scenario,
  options: PlayOptions,
  patience = 1,
): Played & { scenario: Scenario } {
  const { scaleDown = (call) => call } = exerciseNamed(scenario.exercise);
  const { rewrite = (call) => call } = options;
  const small = { ...scenario, machine: scaledDown(scenario.machine) };
  const stepsPerCall = Math.min(patience * program.limits.stepsPerCall, MOST_STEPS_PER_CALL);
  return {
    ...play(withLimits(program, { stepsPerCall }), small, {
      ...options,
      rewrite: (call) => rewrite(scaleDown(call)),
    }),
    scenario: small,
  };
}

export function tooSlow({ rule, evidence }: Violation, where: string): Violation {
  const [name, what] =
    rule === 'code/memory' ? (['memory', 'memory'] as const) : (['steps', 'steps'] as const);
  const message = `Your code ran out of ${what} ${where}. It does end, so it is slow and not stuck, and that costs only this part. Does it visit, or keep a record for, every frame or page?`;
  return common.broken(name, message, { location: evidence.location });
}

/** Plays the scenario. If it runs into a limit, the same calls are tried on a smaller machine, and then with more steps. */
export function playPatiently(
  subject: Subject,
  program: Program,
  scenario: Scenario,
  options: PlayOptions,
): Played & { scenario: Scenario } {
  if (subject.slowness) return playScaledDown(program, scenario, options, subject.slowness.patience);
  const played = { ...play(program, scenario, options), scenario };
  const { violation, at = 0 } = played.failure ?? {};
  if (!violation || !isLimit(violation) || subject.hasEndlessLoop) return played;
  // Calls that were chosen on the way are not chosen again, or the one that never ends might not be among them.
  const isAdded = at >= scenario.calls.length;
  const same = isAdded ? { ...scenario, calls: played.calls, growth: undefined } : scenario;
  const fixed = { ...options, andThen: isAdded ? undefined : options.andThen };
  const { scaleDown } = exerciseNamed(scenario.exercise);
  const canShrink =
    !!scaleDown ||
    !isEqual(scaledDown(scenario.machine).zones, scenario.machine.zones) ||
    !scenario.machine.window;
  const isOneCall = violation.rule === 'code/steps' && played.totalSteps < program.limits.stepsPerCheck;
  for (const patience of [...(canShrink ? [1] : []), ...(isOneCall ? [PATIENCE] : [])]) {
    const again = playScaledDown(program, same, fixed, patience);
    if (isLimit(again.failure?.violation)) continue;
    const where =
      patience === 1
        ? 'in a large scenario, but not in a smaller one like it'
        : `in one call, but not when given ${PATIENCE} times as many`;
    subject.slowness = { violation: tooSlow(violation, where), patience };
    return again;
  }
  subject.hasEndlessLoop ||= isOneCall || violation.rule === 'code/memory';
  return played;
}
