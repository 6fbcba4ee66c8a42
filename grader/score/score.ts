/** From what the checks did to the result record. */
import { undiagnosed } from '../../harness/explain/failure';
import type { CheckOutcome, ExerciseOutcome } from '../../harness/testing/subject';
import type { Course, FeedbackLevel } from '../course/course';
import { total, type RubricExercise } from '../course/rubric';
import type { Submission } from '../intake/submission';
import type { Outcomes } from '../run/job';
import type { CheckResult, ExerciseResult, Results, RunDetails, Scored, Status } from './results';

const STATUS_BY_RULE: Record<string, Status> = {
  'code/present': 'missing',
  'code/compiles': 'not-compiled',
  'code/finished': 'unfinished',
  'code/no-throw': 'crashed',
  'code/steps': 'limit',
  'code/memory': 'limit',
  'code/stack': 'limit',
};

export function sumOf(items: Scored[]): Scored {
  return {
    score: total(items.map(({ score }) => score)),
    maxScore: total(items.map(({ maxScore }) => maxScore)),
  };
}

export function scoreExercise(
  { id, title, parts }: RubricExercise,
  outcome: ExerciseOutcome | undefined,
  file?: string,
  feedback: FeedbackLevel = 'full',
): ExerciseResult {
  const { checks: reported = {}, failures = [], echoes = [], advice = [] } = outcome ?? {};
  // The causes are renumbered in the order of the parts, because later parts build on earlier ones.
  const order: number[] = [];
  const shown = parts.flatMap((part) =>
    part.checks.flatMap((check) => (check.public ? (reported[check.id]?.cause ?? []) : [])),
  );
  // A public check's failure is not told as a hidden one's where students may not see that.
  const isEcho = (cause: number): boolean =>
    echoes.includes(cause) && (feedback === 'full' || shown.includes(order[0]) || !shown.includes(cause));
  const checks = parts.flatMap((part) =>
    part.checks.map((check): CheckResult => {
      const {
        cause,
        prints,
        share = 0,
      }: Partial<CheckOutcome> = Object.hasOwn(reported, check.id) ? reported[check.id] : {};
      const hasPassed = prints !== undefined && cause === undefined;
      const told = cause !== undefined && isEcho(cause) ? order[0] : cause;
      if (told !== undefined && !order.includes(told)) order.push(told);
      return {
        id: check.id,
        title: check.title,
        part: part.id,
        public: check.public === true,
        status: hasPassed
          ? 'passed'
          : (cause !== undefined && STATUS_BY_RULE[failures[cause].rule.id]) || 'failed',
        score: hasPassed ? check.points : Math.floor(100 * share * check.points + 1e-6) / 100,
        maxScore: check.points,
        ...(told !== undefined && { cause: order.indexOf(told) }),
        ...(prints && { prints }),
      };
    }),
  );
  return {
    id,
    title,
    ...(file !== undefined && { file }),
    ...sumOf(checks),
    parts: parts.map((part) => ({
      id: part.id,
      number: part.number,
      title: part.title,
      ...sumOf(checks.filter((check) => check.part === part.id)),
    })),
    checks,
    causes: order.map((cause, i) => (i === 0 ? failures[cause] : undiagnosed(failures[cause]))),
    ...(advice.length > 0 && { advice: advice.map(({ rule }) => rule) }),
  };
}

/** The whole record, as staff see it. */
export function score(course: Course, { files }: Submission, outcomes: Outcomes, run: RunDetails): Results {
  const exercises = course.exercises.map((exercise) => {
    const choice = files[exercise.id];
    return scoreExercise(
      exercise,
      outcomes[exercise.id],
      choice && choice.problem === undefined ? choice.path : undefined,
      course.feedback,
    );
  });
  return {
    schemaVersion: 1,
    course: course.title,
    feedback: 'full',
    ...sumOf(exercises),
    notes: Object.values(files).flatMap((choice) => (choice.problem === undefined && choice.note) || []),
    exercises,
    run,
  };
}
