/** Plays a scenario and tells it as steps: each call, what it gave back, and a picture. */
import { isDeepStrictEqual } from 'node:util';
import { profile, profileNames } from '../machine/profiles';
import { framesIn, type MachineSpec } from '../machine/spec';
import { type Operation, SKIPPED } from '../referee/exercise';
import { BOOT, play, type Played } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import { hex } from '../referee/returns';
import type { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import { type Call, parseReference, type Scenario } from '../scenario/scenario';
import { formatCall } from '../scenario/syntax';
import { toToken } from '../scenario/token';
import type { Replay, Step } from './failure';

const SHORTEST_FOLD = 4;

type Run = [first: number, last: number];

function describeMachine(machine: MachineSpec): string {
  const { name, arch, zones, window, sizeClasses } = machine;
  const named = profileNames().includes(name) ? profile(name) : undefined;
  const ranges = (of: MachineSpec['zones'][number]): string =>
    of.ranges.map(([start, end]) => `${start} to ${end - 1}`).join(', ') || 'empty';
  const parts = [
    named && isDeepStrictEqual(named.zones, zones)
      ? `the ${name} machine`
      : zones.length === 1
        ? `${arch === 'x86-64' ? 'a' : `an ${arch}`} machine with ${framesIn(zones[0].ranges)} frames (${ranges(zones[0])})`
        : `an ${arch} machine with frames ${zones.map((zone) => `${zone.name} ${ranges(zone)}`).join('; ')}`,
  ];
  if (window && !isDeepStrictEqual(window, named?.window))
    parts.push(`a vmalloc window of ${window[1]} pages`);
  if (sizeClasses) parts.push(`size classes ${sizeClasses.join(', ')}`);
  return parts.join(', and ');
}

/** Calls that differ only in the blocks that they name are told once. The last call always stands alone. */
function foldedRuns(calls: Call[]): Run[] {
  const shape = ({ op, args, failAt }: Call): string =>
    [op, failAt, ...args.map((arg) => (typeof arg === 'number' ? arg : '?'))].join();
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

function describeValue(value: Played['values'][number], operation: Operation): string {
  if (value === SKIPPED) return '(not made: left open by the handout, or impossible here)';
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
  const all = foldedRuns(calls);
  const head = Math.floor(maxSteps / 4);
  const runs = all.length > maxSteps ? all.toSpliced(head, all.length - maxSteps) : all;
  const drawn = new Set([BOOT, ...runs.map(([, last]) => last)]);
  const { values, refused, figures, failure, prints } = play(program, scenario, {
    drawAfter: (index) => drawn.has(index),
  });
  const end = failure?.at ?? values.length - 1;

  const used = new Set(
    calls.flatMap(({ args }) =>
      args.flatMap((arg) => (typeof arg === 'string' ? parseReference(arg).name : [])),
    ),
  );
  const steps: Step[] = [{ label: '', call: 'At the start', result: '', figures: figures.get(BOOT) ?? [] }];
  const resultOf = (i: number): string =>
    refused.has(i) ? 'BUG()' : describeValue(values[i], operations[calls[i].op]);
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
    const [isRun, refers] = [last > first, call.args.some((arg) => typeof arg === 'string')];
    const names =
      call.as && calls.slice(first, next).some(({ as }) => as && used.has(as))
        ? `${call.as} to ${calls[last].as}`
        : '';
    steps.push({
      label: isRun ? `${first + 1}-${next}` : String(next),
      call: isRun
        ? `${next - first} x ${formatCall({ ...call, as: undefined }, operations)}${refers ? ' and so on' : ''}`
        : formatCall(call, operations),
      result: isRun ? names : resultOf(first),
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
