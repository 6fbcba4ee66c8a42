/**
 * Grades one submission in a platform's own folder layout. If the grader itself fails, nothing is written
 * and the exit code is 3, which each platform shows as its own failure and not as a score.
 */
import { join } from 'node:path';
import { Command } from 'commander';
import { NO_PAINT } from '../../harness/feedback/plain-text';
import { KIT_ROOT } from '../../harness/kit-root';
import { runCli, say } from '../command/run-cli';
import { type Course, loadCourse } from '../course/course';
import type { Lateness } from '../course/deadline';
import { asJson, writeAtomically } from '../files/write';
import { autolab } from './autolab';
import { fit } from './check-text';
import { classroom50, wholeNumberScale } from './classroom50';
import { githubSummary } from './github';
import { gradescope, PLAIN_TEXT } from './gradescope';
import { prairielearn } from './prairielearn';
import { Unreadable } from '../intake/entry';
import { terminalReport } from '../report/terminal';
import { gradeOne } from '../score/grade-one';
import { localCourse } from '../run/local';
import { TypeChecker } from '../run/type-checker';
import type { Results } from '../score/results';
import { forStudents } from '../score/withhold';
import { latenessOnGradescope } from './gradescope-metadata';

/** Autolab keeps about 1000 KiB of output. */
const AUTOLAB_TEXT_BYTES = 500_000;

const bundledCourse = (): Course => loadCourse(join(KIT_ROOT, '..', 'course', 'course.json'));

async function grade(
  path: string,
  course: Course,
  late?: Lateness,
): Promise<{ full: Results; shown: Results } | Unreadable> {
  const types = new TypeChecker();
  try {
    const full = await gradeOne(path, course, types, late);
    return { full, shown: forStudents(full, course) };
  } catch (error) {
    if (error instanceof Unreadable) return error;
    throw error;
  } finally {
    types.close();
  }
}

const program = new Command().exitOverride();

program.command('gradescope <root>').action(async (root: string) => {
  const course = bundledCourse();
  const late =
    course.deadline && latenessOnGradescope(join(root, 'submission_metadata.json'), course.deadline);
  const graded = await grade(join(root, 'submission'), course, late);
  // Only staff see what is printed.
  if (!(graded instanceof Unreadable)) say(terminalReport(graded.full, NO_PAINT));
  // Gradescope has no way to say "not graded", so the student is told to try again.
  const result =
    graded instanceof Unreadable
      ? { score: 0, output: `${graded.message} Nothing was graded: please submit again.`, ...PLAIN_TEXT }
      : gradescope(graded.shown);
  writeAtomically(join(root, 'results', 'results.json'), asJson(result));
});

program.command('prairielearn <root>').action(async (root: string) => {
  const graded = await grade(join(root, 'student'), bundledCourse());
  const result =
    graded instanceof Unreadable
      ? { gradable: false, format_errors: graded.message }
      : prairielearn(graded.shown);
  writeAtomically(join(root, 'results', 'results.json'), asJson(result));
});

program.command('autolab <handin>').action(async (handin: string) => {
  const graded = await grade(handin, bundledCourse());
  if (graded instanceof Unreadable) throw graded;
  process.stdout.write(
    fit(terminalReport(graded.shown, NO_PAINT), AUTOLAB_TEXT_BYTES) + autolab(graded.shown),
  );
});

program.command('classroom50 <checkout>').action(async (checkout: string) => {
  const graded = await grade(checkout, localCourse());
  if (graded instanceof Unreadable) throw graded;
  const scale = wholeNumberScale(graded.shown);
  const notice = `These are the public checks only. Hidden checks are graded later.${scale > 1 ? ` Classroom 50 shows the points times ${scale}.` : ''}`;
  writeAtomically(
    join(checkout, 'release-body.md'),
    `${notice}\n\n${fit(githubSummary(graded.shown), 100_000)}`,
  );
  writeAtomically(join(checkout, 'result.json'), asJson(classroom50(graded.shown, process.env)));
  say(`${terminalReport(graded.shown, NO_PAINT)}${notice}`);
});

runCli(program);
