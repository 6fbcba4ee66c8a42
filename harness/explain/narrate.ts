/** Plays a scenario and tells it as steps: each call, what it gave back, and a picture. */
import isEqual from 'fast-deep-equal';
import { profile, profileNames } from '../machine/profiles';
import { framesIn, type MachineSpec } from '../machine/spec';
import { counted } from '../referee/counted';
import { SKIPPED, type Operation } from '../referee/exercise';
import { BOOT, play, type Played } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import { hex } from '../referee/returns';
import type { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import { parseReference, type Call, type Scenario } from '../scenario/scenario';
import { formatCall } from '../scenario/syntax';
import { toToken } from '../scenario/token';
import type { Replay, Step } from './failure';

const SHORTEST_FOLD = 4;
const NOT_MADE = '(not made: left open by the handout, or impossible here)';

type Run = [first: number, last: number];

export function describeMachine(machine: MachineSpec): string {
  const { name, arch, zones, window, sizeClasses } = machine;
  const named = profileNames().includes(name) ? profile(name) : undefined;
  const ranges = (of: MachineSpec['zones'][number]): string =>
    of.ranges.map(([start, end]) => `${start} to ${end - 1}`).join(', ') || 'empty';
  const parts = [
    named && isEqual(named.zones, zones)
      ? `the ${name} machine`
      : zones.length === 1
        ? `${arch === 'x86-64' ? 'a' : `an ${arch}`} machine with ${counted(framesIn(zones[0].ranges), 'frame')} (${ranges(zones[0])})`
        : `an ${arch} machine with frames ${zones.map((zone) => `${zone.name} ${ranges(zone)}`).join('; ')}`,
  ];
  if (window && !isEqual(window, named?.window))
    parts.push(`a vmalloc window of ${counted(window[1], 'page')}`);
  if (sizeClasses) parts.push(`size classes ${sizeClasses.join(', ')}`);
  return parts.join(', and ');
}

function shownCall(call: Call, operations: Record<string, Operation>): string {
  const text = formatCall(call, operations);
  const hasEmptyMask = call.args.some((arg, i) => arg === 0 && operations[call.op].params[i] === 'gfp');
  return hasEmptyMask ? `${text}, with no gfp flag` : text;
}

/** Calls that differ only in the block that they act on are told once. The last call always stands alone. */
function foldedRuns(calls: Call[], operations: Record<string, Operation>): Run[] {
  const shape = ({ op, args, failAt }: Call): string =>
    [
      op,
      failAt,
      ...args.map((arg, i) =>
        !operations[op].allocates && i === args.findLastIndex((each) => typeof each === 'string') ? '?' : arg,
      ),
    ].join();
  const runs: Run[] = [];
  for (let first = 0; first < calls.length;) {
    let last = first;
    while (last + 2 < calls.length && shape(calls[last + 1]) === shape(calls[first])) last++;
    if (last - first + 1 < SHORTEST_FOLD) last = first;
    runs.push([first, last]);
    first = last + 1;
  }
  return runs;
}

/** What one call gave back, in words. */
export function describeResult(
  { calls, values, refused }: Played,
  at: number,
  operations: Record<string, Operation>,
): string {
  const [value, operation] = [values[at], operations[calls[at].op]];
  if (refused.has(at)) return 'BUG()';
  if (value === SKIPPED) return NOT_MADE;
  if (value === undefined) return '';
  if (value !== null && operation.show) return operation.show(value as never);
  return typeof value === 'bigint'
    ? hex(value)
    : Array.isArray(value)
      ? `[${value.join(', ')}]`
      : String(value);
}

/** Of more than `maxSteps` steps, those in the middle are left out. */
export function narrate(
  program: Program,
  scenario: Scenario,
  maxSteps: number,
): { replay: Replay; violation?: Violation } {
  const { operations } = exerciseNamed(scenario.exercise);
  const { calls } = scenario;
  const all = foldedRuns(calls, operations);
  const head = Math.floor(maxSteps / 4);
  const runs = all.length > maxSteps ? all.toSpliced(head, all.length - maxSteps) : all;
  const drawn = new Set([BOOT, ...runs.map(([, last]) => last)]);
  const played = play(program, scenario, { drawAfter: (index) => drawn.has(index) });
  const { values, figures, failure, prints } = played;
  const end = failure?.at ?? values.length - 1;

  const used = new Set(
    calls.flatMap(({ args }) =>
      args.flatMap((arg) => (typeof arg === 'string' ? parseReference(arg).name : [])),
    ),
  );
  const steps: Step[] = [{ label: '', call: 'At the start', result: '', figures: figures.get(BOOT) ?? [] }];
  let next = 0;
  const tell = (first: number, last: number): void => {
    if (first > next)
      steps.push({
        label: `${next + 1}-${first}`,
        call: `(${first - next} more calls)`,
        result: '',
        figures: [],
      });
    next = last + 1;
    const call = calls[first];
    const [isRun, refers] = [
      last > first,
      calls.slice(first, next).some(({ args }) => args.join() !== call.args.join()),
    ];
    const given = calls
      .slice(first, next)
      .flatMap(({ as }, i) => (as && used.has(as) ? `${as} from call ${first + i + 1}` : []));
    const names = given.length > 2 ? `${given[0]} to ${given.at(-1)}` : given.join(', ');
    const shown = shownCall(isRun ? { ...call, as: undefined } : call, operations);
    steps.push({
      label: isRun ? `${first + 1}-${next}` : String(next),
      call: isRun ? `${next - first} x ${shown}${refers ? ' and so on' : ''}` : shown,
      result: isRun && values[last] !== SKIPPED ? names : describeResult(played, last, operations),
      figures: figures.get(last) ?? [],
    });
  };
  for (const [first, last] of runs) if (first < end) tell(first, Math.min(last, end - 1));
  if (end >= 0) tell(end, end);
  const replay = {
    machine: describeMachine(scenario.machine),
    callCount: end + 1,
    steps,
    prints,
    token: toToken(scenario),
  };
  return { replay, violation: failure?.violation };
}

export const madeNoCall = ({ steps }: Replay): boolean =>
  steps.slice(1).every(({ result }) => result === NOT_MADE);
