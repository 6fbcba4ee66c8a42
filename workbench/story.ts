/** Some calls on a student's own code, told step by step. */
import type { Course } from '../grader/course/course';
import type { RubricExercise } from '../grader/course/rubric';
import { exerciseIn } from '../grader/course/rubric';
import type { Submission } from '../grader/intake/submission';
import type { Engine } from '../grader/run/load';
import { finishedPrograms, programOf, stackOf } from '../grader/run/load';
import { diagnose } from '../harness/explain/diagnose';
import { faultOnLooking } from '../harness/explain/explain';
import { failureOf, type Failure, type Replay } from '../harness/explain/failure';
import { narrate } from '../harness/explain/narrate';
import { listed, place } from '../harness/explain/suspects';
import { type Film } from '../harness/map/film';
import { filmed } from '../harness/map/filming';
import { exerciseNamed } from '../harness/referee/registry';
import { Violation } from '../harness/referee/rulebook';
import type { Program } from '../harness/sandbox/engine';
import type { Scenario } from '../harness/scenario/scenario';
import { checkCall } from '../harness/scenario/syntax';
import { fromToken } from '../harness/scenario/token';

const [MAX_STEPS, MOST_CALLS_TO_LOOK_AFTER] = [100, 2000];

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

export interface Told {
  story: Replay;
  failure?: Failure;
}

/** Under a debugger the code runs once, so that no experiment stops at a breakpoint. */
export function tell(program: Program, scenario: Scenario, isNative = false): Told {
  const { replay: story, violation } = narrate(program, scenario, MAX_STEPS);
  if (!violation) return { story };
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

/**
 * The map draws the referee's books, and so would show a merge that the code did not make. For that reason the
 * code is asked for its own view after each call, and the story ends where the two first differ.
 */
export function tellWithFilm(program: Program, given: Scenario): Told & { film: Film } {
  const isShort = !given.growth && given.calls.length <= MOST_CALLS_TO_LOOK_AFTER;
  const scenario = (isShort && faultOnLooking(program, given)?.scenario) || given;
  const { story, failure } = tell(program, scenario);
  return {
    story: failure ? story : listed(program, scenario, story),
    failure,
    film: filmed(program, scenario).film,
  };
}
