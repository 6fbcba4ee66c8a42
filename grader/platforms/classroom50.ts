import { join } from 'node:path';
import { NO_PAINT } from '../../harness/explain/plain-text';
import { merged, under } from '../files/file-map';
import { asJson, writeAtomically } from '../files/write';
import { Unreadable } from '../intake/entry';
import { say } from '../report/say';
import { terminalReport } from '../report/terminal';
import { localCourse } from '../run/local';
import type { Results } from '../score/results';
import { fit, listChecks } from './check-text';
import { gradeUpload } from './entry';
import { githubSummary } from './github';
import { type Platform, template } from './platform';

type Environment = Record<string, string | undefined>;

/** Classroom 50 takes whole numbers only. Points are multiplied by this, so that no rounding changes a grade. */
function wholeNumberScale(results: Results): number {
  const points = results.exercises.flatMap(({ checks }) =>
    checks.flatMap(({ score, maxScore }) => [score, maxScore].map((each) => Math.round(100 * each))),
  );
  return [1, 10].find((scale) => points.every((hundredths) => (hundredths * scale) % 100 === 0)) ?? 100;
}

/** `environment` is the runner's. Outside it the fields that it would give are placeholders of the right shape. */
export function classroom50Result(results: Results, environment: Environment): object {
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

export const classroom50: Platform = {
  format: { file: 'classroom50.json', render: (results) => asJson(classroom50Result(results, process.env)) },

  bundle: ({ publicKit }) =>
    Promise.resolve({
      files: merged(
        [template('autograder.py', 'classroom50.py'), template('README.md', 'classroom50.md')],
        under('kit', publicKit()),
      ),
      advice:
        'Copy all of it to <classroom>/autograders/<assignment>/, and give the assignment a Node runtime. Classroom 50 shows its bundles to students, so this one has the public checks only. For the real grades, run grade-class on the repositories.',
    }),

  async grade(checkout) {
    const graded = await gradeUpload(checkout, localCourse());
    if (graded instanceof Unreadable) throw graded;
    const scale = wholeNumberScale(graded.shown);
    const notice = `These are the public checks only. Hidden checks are graded later.${scale > 1 ? ` Classroom 50 shows the points times ${scale}.` : ''}`;
    writeAtomically(
      join(checkout, 'release-body.md'),
      `${notice}\n\n${fit(githubSummary(graded.shown), 100_000)}`,
    );
    writeAtomically(join(checkout, 'result.json'), asJson(classroom50Result(graded.shown, process.env)));
    say(`${terminalReport(graded.shown, NO_PAINT)}${notice}`);
  },
};
