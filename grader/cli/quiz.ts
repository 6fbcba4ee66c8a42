import { join } from 'node:path';
import { oneLine, wrap } from '../../harness/explain/plain-text';
import { counted } from '../../harness/referee/counted';
import type { ClassFiles } from '../class/read-class';
import { PUBLIC_SEED } from '../course/planned-checks';
import { Output } from '../files/output';
import { ALL_QUIZZES, writeQuizzes } from '../quiz/class-quiz';
import { say } from '../report/say';
import { findCourse } from './find-course';
import { leftAloneLines } from './left-alone';

/** A record of its own, so that quizzes and grades can share a folder and neither run removes the other's files. */
const RECORD = '.kmemlab-quiz.json';

export async function quizCommand(
  path: string,
  options: ClassFiles & { course?: string; exercise?: string[] },
): Promise<void> {
  const course = findCourse(options, path);
  const output = new Output(options.out, {
    record: RECORD,
    inputs: [path],
    keep: [options.roster, options.teams],
  });
  try {
    const { count, withoutCode } = await writeQuizzes(path, course, options, output);
    const notes = [
      withoutCode.length > 0 &&
        `Asked only what the rules decide, for want of working code that fits a page: ${withoutCode.join(', ')}.`,
      course.seed === PUBLIC_SEED &&
        'The course has no secret seed, so a student can work out their questions beforehand.',
    ];
    say(
      [
        `${course.title}: quizzes for ${counted(count, 'student')}.`,
        ...notes.flatMap((note) => (note ? wrap(oneLine(note)) : [])),
        ...leftAloneLines(output, output.folder),
        `To print: ${join(options.out, ALL_QUIZZES)}`,
        `Keys:     ${join(options.out, 'staff')}`,
      ].join('\n'),
    );
  } finally {
    output.close();
  }
}
