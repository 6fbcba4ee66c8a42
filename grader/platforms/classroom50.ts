import type { Results } from '../score/results';
import { listChecks } from './check-text';

type Environment = Record<string, string | undefined>;

/** Classroom 50 takes whole numbers only. Points are multiplied by this, so that no rounding changes a grade. */
export function wholeNumberScale(results: Results): number {
  const points = results.exercises.flatMap(({ checks }) =>
    checks.map(({ maxScore }) => Math.round(100 * maxScore)),
  );
  return [1, 10].find((scale) => points.every((hundredths) => (hundredths * scale) % 100 === 0)) ?? 100;
}

/** `environment` is the runner's. Outside it the fields that it would give are placeholders of the right shape. */
export function classroom50(results: Results, environment: Environment): object {
  const scale = wholeNumberScale(results);
  const whole = (points: number): number => Math.round(points * scale);
  const commit = environment.COMMIT_URL || 'https://example.invalid/';
  return {
    schema: 'classroom50/result/v1',
    classroom: environment.CLASSROOM || 'classroom',
    assignment: environment.ASSIGNMENT || 'kmemlab',
    assignment_type: environment.ASSIGNMENT_TYPE || 'individual',
    owner: environment.OWNER || environment.USERNAME || 'student',
    submission: environment.SUBMISSION_TAG || 'submit/local',
    commit,
    release: environment.RELEASE_URL || commit,
    review: environment.REVIEW_URL || commit,
    datetime: results.run.startedAt.replace(/\.\d+Z$/, 'Z'),
    score: whole(results.score),
    'max-score': whole(results.maxScore),
    tests: listChecks(results, 0).map(({ name, status, score, maxScore }) => ({
      'test-name': name,
      passed: status === 'passed',
      score: whole(score),
      'max-score': whole(maxScore),
    })),
  };
}
