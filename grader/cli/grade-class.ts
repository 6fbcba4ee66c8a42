import { join } from 'node:path';
import { oneLine, wrap } from '../../harness/explain/plain-text';
import { counted } from '../../harness/referee/counted';
import { UsageError } from '../../harness/usage-error';
import type { Section } from '../class/account';
import { readAdjustments } from '../class/adjustments';
import { openClassOutput, type Batch, type ClassOutput } from '../class/class-output';
import { likenesses } from '../class/findings';
import { gradeClass, type ClassOptions } from '../class/grade-class';
import { writeGradebook, type Gradebook } from '../class/gradebook';
import { mergeShards } from '../class/merge';
import { PUBLIC_SEED } from '../course/planned-checks';
import { EXIT, say } from '../report/say';
import { findCourse } from './find-course';
import { leftAloneLines } from './left-alone';

const MAX_LISTED = 15;

const firstOf = (items: string[]): string[] =>
  items.length > MAX_LISTED
    ? [...items.slice(0, MAX_LISTED), `and ${items.length - MAX_LISTED} more, in index.html`]
    : items;

function sectionLines({ heading, items }: Section): string[] {
  const texts = items.map(({ who, text }) => {
    const names = firstOf(who.map(({ id, name }) => (name && name !== id && !text ? `${id} (${name})` : id)));
    return [names.join(', '), text].filter(Boolean).join(': ');
  });
  const hanging = (text: string): string[] =>
    wrap(oneLine(text), '    ').map((line, i) => (i === 0 ? line.slice(2) : line));
  return [`${heading}:`, ...firstOf(texts).flatMap(hanging)];
}

function fileLines({ paths, roster, record }: Gradebook, out: string): string[] {
  const lines = [`Gradebook: ${join(out, paths.grades)}`, `Overview:  ${join(out, paths.index)}`];
  if (!roster || !paths.import) return lines;
  const { column, header, outOf } = roster.target;
  const scaled =
    outOf && outOf !== record.course.maxScore ? `, scaled to its ${counted(outOf, 'point')}` : '';
  return [
    ...lines,
    `To import: ${join(out, paths.import)}`,
    ...wrap(`Scores are in ${column === undefined ? 'a new' : 'the'} column "${header}"${scaled}.`, '  '),
  ];
}

function finish(opened: ClassOutput, batch: Batch, headline: string): void {
  const gradebook = writeGradebook(opened, batch);
  const { account, record, carried } = gradebook;
  const { output } = opened;
  const alike = likenesses(record).length;
  const wasEdited = ['grades.csv', 'import.csv'].some((name) => output.leftAlone.has(name));
  const lines = [
    ...wrap(carried > 0 ? `${headline} Kept from an earlier run: ${counted(carried, 'result')}.` : headline),
    ...account.sections.flatMap(sectionLines),
    ...(alike > 0 ? [`Cases of the same code: ${alike}. No points were taken.`] : []),
    ...leftAloneLines(output, output.folder),
    ...(wasEdited
      ? wrap(
          'Edits there reach no report and no other file. To change a score for good, put it in a sheet and give that as --adjustments.',
          '  ',
        )
      : []),
    '',
    ...account.summary.split(/(?<=\.) /),
    ...fileLines(gradebook, output.folder),
  ];
  say(lines.join('\n'));
  if (batch.record.students.some(({ facts, isGraderFault }) => isGraderFault ?? facts?.isGraderFault))
    process.exitCode = EXIT.fault;
}

export async function gradeClassCommand(
  path: string,
  options: ClassOptions & { course?: string; exercise?: string[] },
): Promise<void> {
  const course = findCourse(options, path);
  // One week's scores must not take the column of the whole course, or of another week.
  if (options.exercise) course.title += `: ${course.exercises.map(({ id }) => id).join(', ')}`;
  const opened = openClassOutput(options.out, [path], [options.roster, options.teams, options.adjustments]);
  const before = opened.earlier?.course;
  if (options.exercise && before?.exercises.every(({ id }) => !options.exercise?.includes(id)))
    throw new UsageError(
      `${options.out} holds the results of "${before.title}". Give each week an --out of its own.`,
    );
  const adjustments =
    options.adjustments === undefined ? undefined : await readAdjustments(options.adjustments);
  const batch = await gradeClass(path, course, options, opened);
  const { students, platform } = Object.assign(batch.record, { adjustments });
  const seed =
    course.seed === PUBLIC_SEED ? ' The course has no secret seed, so its hidden scenarios are public.' : '';
  finish(
    opened,
    batch,
    `${course.title}: the work of ${counted(students.length, 'student')}, from ${platform}; ${batch.ran} had to be run.${seed}`,
  );
}

export async function mergeCommand(
  folders: string[],
  options: { out: string; adjustments?: string },
): Promise<void> {
  const opened = openClassOutput(options.out, folders, [options.adjustments]);
  const adjustments =
    options.adjustments === undefined ? undefined : await readAdjustments(options.adjustments);
  const batch = mergeShards(folders, opened, adjustments);
  const { course, students } = batch.record;
  finish(
    opened,
    batch,
    `${course.title}: merged the work of ${counted(students.length, 'student')} from ${counted(folders.length, 'shard')}.`,
  );
}
