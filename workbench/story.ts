/** Some calls on a student's own code, told step by step. */
import type { Course } from '../grader/course/course';
import type { RubricExercise } from '../grader/course/rubric';
import { exerciseIn } from '../grader/course/rubric';
import type { Submission } from '../grader/intake/submission';
import type { Engine } from '../grader/run/load';
import { finishedPrograms, programOf, stackOf } from '../grader/run/load';
import { diagnose } from '../harness/explain/diagnose';
import { failureOf, type Failure, type Replay } from '../harness/explain/failure';
import { narrate } from '../harness/explain/narrate';
import { listed, place } from '../harness/explain/suspects';
import { exerciseNamed } from '../harness/referee/registry';
import { Violation } from '../harness/referee/rulebook';
import type { Program } from '../harness/sandbox/engine';
import type { Scenario } from '../harness/scenario/scenario';
import { checkCall } from '../harness/scenario/syntax';
import { fromToken } from '../harness/scenario/token';

const MAX_STEPS = 100;

export function scenarioIn(token: string): Scenario {
  const scenario = fromToken(token);
  for (const call of scenario.calls) checkCall(call, exerciseNamed(scenario.exercise).operations);
  return scenario;
}

/** Anyone can boot, whether or not the course grades it, so the whole stack counts as no exercise of the course. */
export const exerciseOf = (course: Course, { exercise }: Scenario): RubricExercise | undefined =>
  exercise === 'boot' ? undefined : exerciseIn(course, exercise);

/** With no exercise it is the whole stack, in which unfinished layers are left to stand-ins. */
export async function programToReplay(
  submission: Submission,
  exercise: RubricExercise | undefined,
  engine: Engine,
): Promise<Program | Violation> {
  return exercise
    ? programOf(submission, exercise, engine)
    : stackOf(await finishedPrograms(submission, engine), engine);
}

/** Under a debugger the code runs once, so that no experiment stops at a breakpoint. */
export function tell(
  program: Program,
  scenario: Scenario,
  wantsListing: boolean,
  isNative: boolean,
): { story: Replay; failure?: Failure } {
  const { replay: story, violation } = narrate(program, scenario, MAX_STEPS);
  if (!violation) return { story: wantsListing ? listed(program, scenario, story) : story };
  if (isNative) return { story, failure: failureOf(violation) };
  const failing = scenario.growth
    ? scenario
    : { ...scenario, calls: scenario.calls.slice(0, story.callCount) };
  const { failure } = place(
    program,
    { ...diagnose(program, failing, violation), replay: story },
    failing,
    violation,
  );
  return { story: failure.replay ?? story, failure };
}
