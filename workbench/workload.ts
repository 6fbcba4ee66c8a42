/** A recorded workload on a student's own layers. */
import type { Course } from '../grader/course/course';
import type { Submission } from '../grader/intake/submission';
import { engineFor, finishedPrograms, stackOf } from '../grader/run/load';
import { explain, faultAt, firstFault } from '../harness/explain/explain';
import type { Failure } from '../harness/explain/failure';
import { SHRINK_BUDGET } from '../harness/explain/shrink';
import type { Arch } from '../harness/machine/spec';
import type { Film } from '../harness/map/film';
import { filmed } from '../harness/map/filming';
import type { WorkloadName } from '../harness/recordings/workload';
import type { Figure } from '../harness/referee/figure';
import { LAYERS } from '../harness/referees/boot/stack';
import type { Program } from '../harness/sandbox/engine';
import { workloadScenario } from './boot-scenarios';
import { kmallocAgainstVmalloc, listAgainstBuddy } from './comparisons';

/** A whole workload is as long as a hundred checks. */
const CHECKS_IN_A_WORKLOAD = 100;

export function describeLayers(layers: Record<string, Program>): string {
  const [own, others] = [true, false].map((isOwn) =>
    LAYERS.filter((id) => id in layers === isOwn).join(', '),
  );
  return [
    `Your layers: ${own || 'none yet'}.`,
    others && `Stand-ins, for what is missing, does not compile or has a todo() left: ${others}.`,
    !layers.kmalloc && "kmalloc's stand-in treats every request as large.",
  ]
    .filter(Boolean)
    .join(' ');
}

export interface WorkloadRun {
  title: string;
  /** Whose the layers are, in words. */
  layers: string;
  calls: number;
  film: Film;
  failure?: Failure;
  /** Both are empty after a failure. */
  proc: Figure[];
  comparisons: Figure[];
}

export async function runWorkload(
  course: Course,
  submission: Submission,
  arch: Arch,
  workload: WorkloadName,
): Promise<WorkloadRun> {
  const limits = { ...course.limits, stepsPerCheck: CHECKS_IN_A_WORKLOAD * course.limits.stepsPerCheck };
  const engine = engineFor({ ...course, limits });
  const programs = await finishedPrograms(submission, engine);
  const stack = stackOf(programs, engine);
  const scenario = workloadScenario(arch, workload);
  const calls = scenario.calls.length;
  const { film, played } = filmed(stack, scenario, { drawAfter: (index) => index === calls - 1 });
  const run = {
    title: `The ${workload} workload of Linux on ${arch}`,
    layers: describeLayers(programs),
    calls,
    film,
  };
  if (played.failure) {
    const { failure } = explain(
      stack,
      firstFault(stack, faultAt(scenario, played.failure)),
      4 * SHRINK_BUDGET,
    );
    return { ...run, failure, proc: [], comparisons: [] };
  }
  const [proc = []] = played.figures.values();
  return {
    ...run,
    proc,
    comparisons: [listAgainstBuddy(programs, arch, workload), kmallocAgainstVmalloc(stack, arch)],
  };
}
