import { join } from 'node:path';
import { oneLine, wrap } from '../../harness/feedback/plain-text';
import { openClassOutput } from '../class/class-output';
import { leftAloneLines } from '../command/left-alone';
import type { Output } from '../files/output';
import type { ClassRecord } from '../class/class-record';
import { absentees, likenesses, rosterOf } from '../class/findings';
import { type ClassOptions, gradeClass } from '../class/grade-class';
import { writeGradebook } from '../class/gradebook';
import { mergeShards } from '../class/merge';
import { PUBLIC_SEED } from '../course/course';
import { findCourse } from './find-course';
import { EXIT, say } from '../command/run-cli';

const MAX_LISTED = 15;

function listed(heading: string, items: string[]): string[] {
  const shown =
    items.length > MAX_LISTED
      ? [...items.slice(0, MAX_LISTED), `and ${items.length - MAX_LISTED} more, in index.html`]
      : items;
  return items.length === 0 ? [] : [`${heading}:`, ...shown.flatMap((item) => wrap(oneLine(item), '  '))];
}

function importNote(record: ClassRecord, out: string): string[] {
  const roster = record.shard[1] === 1 && rosterOf(record);
  if (!roster) return [];
  const { scoreColumn, sheet, outOf } = roster;
  const where =
    scoreColumn === undefined
      ? `a new column "${record.course.title}"`
      : `the column "${sheet.rows[0][scoreColumn]}"`;
  const scaled = outOf && outOf !== record.course.maxScore ? `, scaled to its ${outOf} points` : '';
  const guess =
    sheet.encoding.name === 'windows-1252'
      ? ' The roster is not Unicode, and was read as Western European. If names look wrong, save it as CSV UTF-8.'
      : '';
  return [`To import: ${join(out, 'import.csv')}`, ...wrap(`Scores are in ${where}${scaled}.${guess}`, '  ')];
}

function finish(record: ClassRecord, output: Output, headline: string): void {
  writeGradebook(output, record);
  const out = output.folder;
  const { students } = record;
  const noted = (isScored: boolean): string[] =>
    students
      .filter(({ score, notes }) => (score !== null) === isScored && notes.length > 0)
      .map(({ id, notes }) => `${id}: ${notes.join(' ')}`);
  const alike = likenesses(record).length;
  const lines = [
    ...wrap(headline),
    ...listed('Not scored, and in need of a person', noted(false)),
    ...listed('Scored, with a note', noted(true)),
    ...listed(
      'On the roster, with no submission',
      absentees(record).map(({ ids, name }) => `${ids[0]} ${name}`),
    ),
    ...listed('Not part of any submission', record.strays),
    ...(alike > 0 ? [`Cases of the same code: ${alike}. No points were taken.`] : []),
    ...leftAloneLines(output, out),
    ...(output.leftAlone.has('grades.csv')
      ? wrap('The new gradebook is grades.new.csv. To change a score for good, use --adjustments.')
      : []),
    `Gradebook: ${join(out, 'grades.csv')}`,
    `Overview:  ${join(out, 'index.html')}`,
    ...importNote(record, out),
  ];
  say(lines.join('\n'));
  if (students.some(({ isGraderFault }) => isGraderFault)) process.exitCode = EXIT.fault;
}

export async function gradeClassCommand(
  path: string,
  options: ClassOptions & { course?: string },
): Promise<void> {
  const course = findCourse(options, path);
  const opened = openClassOutput(options.out, [path], [options.roster]);
  const { record, ran } = await gradeClass(path, course, options, opened);
  const { students, platform } = record;
  const scored = students.filter(({ score }) => score !== null).length;
  const seed =
    course.seed === PUBLIC_SEED ? ' The course has no secret seed, so its hidden scenarios are public.' : '';
  finish(
    record,
    opened.output,
    `${course.title}: scored ${scored} of ${students.length} submissions from ${platform}; ${ran} had to be run.${seed}`,
  );
}

export function mergeCommand(folders: string[], { out }: { out: string }): void {
  const { output } = openClassOutput(out, folders, []);
  const record = mergeShards(folders, output);
  finish(
    record,
    output,
    `${record.course.title}: merged ${record.students.length} submissions from ${folders.length} shards.`,
  );
}
