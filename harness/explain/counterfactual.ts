/** Diagnoses that fit any exercise: the fault goes away when nothing changes but the frame numbers. */
import { PAGES_PER_SECTION } from '../kernel/machine';
import { type FrameRange, specProblem } from '../machine/spec';
import { play } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import type { Program } from '../sandbox/engine';
import type { Scenario } from '../scenario/scenario';
import { withEvery } from './simpler-calls';

const FRAMES_IN_2_GIB = 2 ** 19;
const TOP_BLOCK = 1024;

/** Whether the scenario passes when all memory from frame `from` up is moved by `distance`. */
function passesMoved(program: Program, scenario: Scenario, from: number, distance: number): boolean {
  const move = (pfn: number): number => (pfn >= from ? pfn + distance : pfn);
  const zones = scenario.machine.zones.map((zone) => ({
    ...zone,
    ranges: zone.ranges.map(([start, end]): FrameRange => [move(start), move(start) + end - start]),
  }));
  const machine = { ...scenario.machine, zones };
  const calls = withEvery('block', move, scenario.calls, exerciseNamed(scenario.exercise).operations);
  return specProblem(machine) === undefined && !play(program, { ...scenario, machine, calls }).failure;
}

export function diagnoseByMoving(program: Program, scenario: Scenario): string | undefined {
  const ranges = scenario.machine.zones.flatMap((zone) => zone.ranges);
  // A fault that comes back when memory starts at frame 1024 but not at 2048 is about something else.
  if (
    ranges.some(([start]) => start === 0) &&
    [1, 2].every((n) => passesMoved(program, scenario, 0, n * TOP_BLOCK))
  ) {
    return 'code/frame-zero';
  }
  const high = scenario.machine.zones
    .filter((zone) => zone.ranges.some(([, end]) => end > FRAMES_IN_2_GIB))
    .flatMap((zone) => zone.ranges)
    .flat();
  if (high.length === 0) return undefined;
  // Whole sections, so that the memory model sees the same shape.
  const sections = Math.ceil((Math.max(...high) - FRAMES_IN_2_GIB) / PAGES_PER_SECTION);
  return passesMoved(program, scenario, Math.min(...high), -sections * PAGES_PER_SECTION)
    ? 'code/32-bit'
    : undefined;
}
