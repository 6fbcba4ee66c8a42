/** One piece of grading, as data that can be sent to another process. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Limits } from '../../harness/sandbox/engine';
import type { PlannedCheck } from '../../harness/testing/session';
import type { ExerciseOutcome } from '../../harness/testing/subject';
import { type Course } from '../course/course';
import { plannedChecks } from '../course/planned-checks';
import { checksOf, filesNeededBy, type RubricExercise } from '../course/rubric';
import { KIT_ROOT, WORK_ROOT } from '../files/roots';
import { trimmed, type Submission } from '../intake/submission';

export interface Plan {
  id: string;
  runs: string[];
  /** The public suite comes first, so that a cause which it shares with a hidden check is told in public calls. */
  suites: string[];
  checks: PlannedCheck[];
}

export interface Job {
  plans: Plan[];
  submission: Submission;
  limits: Limits;
  edition: number;
  /** For when a failure is wanted at once: its suspects are not looked for. */
  skipsSuspects?: boolean;
  stopAtFirstFailure?: boolean;
  isScoreOnly?: boolean;
}

/** By exercise id. */
export type Outcomes = Record<string, ExerciseOutcome>;

export function planFor(exercise: RubricExercise, seed: string): Plan {
  const { id, runs, extraSuites } = exercise;
  const hidden = checksOf(exercise).some((check) => !check.public)
    ? [join(KIT_ROOT, 'grader', 'suites', `${id}.test.ts`)]
    : [];
  return {
    id,
    runs,
    suites: [
      ...[join(WORK_ROOT, 'exercises', id, `${id}.test.ts`), ...hidden].filter(existsSync),
      ...extraSuites,
    ],
    checks: plannedChecks(exercise, seed),
  };
}

export function jobFor(course: Course, submission: Submission, exercises = course.exercises): Job {
  return {
    plans: exercises.map((exercise) => planFor(exercise, course.seed)),
    submission: trimmed(submission, filesNeededBy(exercises)),
    limits: course.limits,
    edition: course.edition,
  };
}
