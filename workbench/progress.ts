/** Where a student is, as far as the public checks can tell. */
import type { Course } from '../grader/course/course';
import type { RubricExercise } from '../grader/course/rubric';
import type { Submission } from '../grader/intake/submission';
import { jobFor, type Job, type Outcomes } from '../grader/run/job';
import type { ExerciseResult } from '../grader/score/results';
import { scoreExercise } from '../grader/score/score';
import { isDone } from './parts';

export type Runner = (job: Job) => Promise<Outcomes>;

export async function progressIn(
  exercise: RubricExercise,
  course: Course,
  submission: Submission,
  run: Runner,
  skipsSuspects = true,
): Promise<ExerciseResult> {
  const outcomes = await run({ ...jobFor(course, submission, [exercise]), skipsSuspects });
  return scoreExercise(exercise, outcomes[exercise.id]);
}

/** The first of these exercises that has a public check to fix. */
export async function firstUnfinished(
  exercises: RubricExercise[],
  course: Course,
  submission: Submission,
  run: Runner,
): Promise<ExerciseResult | undefined> {
  for (const exercise of exercises) {
    const result = await progressIn(exercise, course, submission, run);
    if (!isDone(result)) return result;
  }
  return undefined;
}
