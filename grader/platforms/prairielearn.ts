import { join } from 'node:path';
import { digest } from '../files/digest';
import { merged, under } from '../files/file-map';
import { asJson, writeAtomically } from '../files/write';
import { Unreadable } from '../intake/entry';
import type { Results } from '../score/results';
import { listChecks, summaryText } from './check-text';
import { bundledCourse, gradeUpload } from './entry';
import { type Platform, SECRET, template } from './platform';

/** The job fails above 1 MiB of JSON, in which a byte of text can take two. */
const TEXT_BYTES = 400_000;

export function prairielearnResult(results: Results): object {
  return {
    gradable: true,
    score: results.maxScore === 0 ? 0 : results.score / results.maxScore,
    message: summaryText(results),
    tests: listChecks(results, TEXT_BYTES).map(({ name, score, maxScore, text }) => ({
      name,
      points: score,
      max_points: maxScore,
      ...(text && { output: text }),
    })),
  };
}

const questionInfo = (title: string): object => ({
  uuid: digest('question', title).replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-8$4-'),
  title,
  topic: 'Memory management',
  type: 'v3',
  singleVariant: true,
  gradingMethod: 'External',
  externalGradingOptions: {
    image: 'node:22',
    entrypoint: ['/bin/sh', '/grade/tests/run.sh'],
    timeout: 300,
    enableNetworking: false,
  },
});

export const prairielearn: Platform = {
  format: { file: 'prairielearn.json', render: (results) => asJson(prairielearnResult(results)) },

  async bundle({ course, offline }) {
    const files = merged([
      ['info.json', asJson(questionInfo(course.title))],
      template('question.html', 'prairielearn-question.html'),
      template('tests/run.sh', 'prairielearn-run.sh'),
      ['tests/kmemlab.tgz', await offline()],
    ]);
    return {
      files: under('questions/kmemlab', files),
      advice: `Copy the folder questions/kmemlab into your course. It needs an x64 grader. ${SECRET}`,
    };
  },

  async grade(root) {
    const graded = await gradeUpload(join(root, 'student'), bundledCourse());
    const result =
      graded instanceof Unreadable
        ? { gradable: false, format_errors: graded.message }
        : prairielearnResult(graded.shown);
    writeAtomically(join(root, 'results', 'results.json'), asJson(result));
  },
};
