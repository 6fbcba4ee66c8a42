import { NO_PAINT } from '../../harness/explain/plain-text';
import { checksOf, pointsOf } from '../course/rubric';
import { merged } from '../files/file-map';
import { Unreadable } from '../intake/entry';
import { terminalReport } from '../report/terminal';
import type { Results } from '../score/results';
import { afterPenalty } from '../score/settle';
import { fit } from './check-text';
import { bundledCourse, gradeUpload } from './entry';
import { type Platform, SECRET, template } from './platform';

/** Autolab keeps about 1000 KiB of output. */
const TEXT_BYTES = 500_000;

/** The last line of the output. Each exercise is a problem of its id; ids hold no colon, which Autolab would mangle. */
export function autolabLine({ exercises, late }: Results): string {
  const isShared = exercises.every((exercise) => !exercise.late);
  const scores = exercises.map(({ id, score, late: own }) => [
    id,
    afterPenalty(score, isShared ? late : own),
  ]);
  return `${JSON.stringify({ scores: Object.fromEntries(scores) as object })}\n`;
}

export const autolab: Platform = {
  format: {
    file: 'autolab.json',
    render: autolabLine,
    announce: (results) => void process.stdout.write(autolabLine(results)),
  },

  async bundle({ course, offline }) {
    const problems = course.exercises
      .map((exercise) => `${exercise.id} (${pointsOf(checksOf(exercise))})`)
      .join(', ');
    return {
      files: merged([template('autograde-Makefile', 'autolab-Makefile'), ['autograde.tar', await offline()]]),
      advice: `Upload both files. Name the handin file submission.zip, use an x64 image with Node 20.19 or later, allow 300 seconds, and define these problems: ${problems}. ${SECRET}`,
    };
  },

  async grade(handin) {
    const graded = await gradeUpload(handin, bundledCourse());
    if (graded instanceof Unreadable) throw graded;
    process.stdout.write(fit(terminalReport(graded.shown, NO_PAINT), TEXT_BYTES) + autolabLine(graded.shown));
  },
};
