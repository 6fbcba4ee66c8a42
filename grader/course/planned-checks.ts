import type { PlannedCheck } from '../../harness/testing/session';
import { checksOf, type RubricExercise } from './rubric';

/** The seed of public checks, and of hidden ones in a course that has no secret. */
export const PUBLIC_SEED = 'public';

/** Every check of the exercise's suites, and a seed for each that the course grades. */
export function plannedChecks(exercise: RubricExercise, seed: string): PlannedCheck[] {
  const graded = checksOf(exercise);
  const leftOut = exercise.declared.filter((check) => !graded.some((each) => each.id === check));
  return [
    ...exercise.parts.flatMap(({ number, checks }) =>
      checks.map((check) => ({
        id: check.id,
        title: check.title,
        part: number,
        isPublic: check.public,
        seed: check.public ? PUBLIC_SEED : seed,
      })),
    ),
    ...leftOut.map((check) => ({ id: check, title: check })),
  ];
}
