import { manifestOf } from '../../harness/catalog/catalog';
import type { FeedbackLevel } from '../course/course';
import type { Cause, CheckResult, ExerciseResult, Results } from './results';

/** These are about the file, and say nothing of any scenario. */
const ALWAYS_TOLD = ['code/present', 'code/compiles'];

function withholdFrom(exercise: ExerciseResult, level: FeedbackLevel): ExerciseResult {
  const { parts } = manifestOf(exercise.id);
  const causes: Cause[] = [];
  const indexByKey = new Map<string | number, number>();
  const tell = (key: string | number, cause: Cause): number => {
    if (!indexByKey.has(key)) indexByKey.set(key, causes.push(cause) - 1);
    return indexByKey.get(key) as number;
  };
  const checks = exercise.checks.map((check): CheckResult => {
    const { cause: index, prints, ...bare } = check;
    const shown = check.public && prints ? { prints } : {};
    if (index === undefined) return { ...bare, ...shown };
    const cause = exercise.causes[index];
    // The public suite runs first, so a cause that it shares was explained from a public scenario.
    const isPublic = exercise.checks.some((other) => other.public && other.cause === index);
    if (check.public || ALWAYS_TOLD.includes(cause.rule.id) || (isPublic && level === 'rule'))
      return { ...bare, cause: tell(index, cause), ...shown };
    if (level === 'score') return { ...bare, status: 'failed' };
    // A message or a line could carry what the code saw of a hidden scenario. A rule and a hint cannot.
    const hint = parts.find((part) => part.id === check.part)?.hints[0];
    return { ...bare, cause: tell(cause.rule.id, { rule: cause.rule, hint }) };
  });
  return { ...exercise, checks, causes };
}

/** The record without whatever the course keeps from students. All that they are shown is made from this. */
export function forStudents(results: Results, feedback: FeedbackLevel): Results {
  if (feedback === 'full') return results;
  return {
    ...results,
    feedback,
    exercises: results.exercises.map((exercise) => withholdFrom(exercise, feedback)),
  };
}
