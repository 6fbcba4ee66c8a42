/** The files about the class as a whole. Each is a function of its record, so shards merge to the same bytes. */
import { oneLine } from '../../harness/feedback/plain-text';
import type { Output } from '../files/output';
import { asJson } from '../files/write';
import { CLASS_FILE, type ClassRecord } from './class-record';
import { absentees, likenesses, rosterOf } from './findings';
import { indexPage } from './index-page';
import { filledRoster } from '../lms/roster';
import { writeSheet } from '../lms/sheet';

export function gradesCsv(record: ClassRecord): Buffer {
  const { course, students } = record;
  const ids = course.exercises.map(({ id }) => id);
  const alike = likenesses(record).map((likeness) => ({ ...likeness, members: new Set(likeness.students) }));
  const rows = students.map((student) => {
    const { id, name, score, late, exercises, notes } = student;
    const same = alike
      .filter(({ members }) => members.has(student))
      .map(({ exercise, isSolution }) => (isSolution ? `${exercise} (solution)` : exercise));
    const status = score === null ? 'needs a person' : 'graded';
    return [
      id,
      name,
      score,
      course.maxScore,
      status,
      late?.days,
      ...ids.map((_, e) => exercises?.[e].score),
      same.join('; '),
      notes.join(' '),
    ];
  });
  const absent = absentees(record).map(({ ids: [id], name }) => [
    id,
    name,
    '',
    course.maxScore,
    'no submission',
    '',
    ...ids.map(() => ''),
    '',
    '',
  ]);
  const header = ['id', 'name', 'score', 'max_score', 'status', 'days_late', ...ids, 'same_code', 'notes'];
  const cells = [header, ...rows, ...absent].map((row) => row.map((cell) => oneLine(String(cell ?? ''))));
  return writeSheet({
    rows: cells,
    delimiter: ',',
    newline: '\n',
    encoding: { name: 'utf8', hasBom: false },
  });
}

export function writeGradebook(output: Output, record: ClassRecord): void {
  output.writeOrBeside('grades.csv', gradesCsv(record));
  output.writeOrBeside('index.html', indexPage(record));
  const roster = record.shard[1] === 1 && rosterOf(record);
  if (roster) {
    const scores = record.students.flatMap(({ rosterRow, score }) =>
      rosterRow === undefined || score === null ? [] : [[rosterRow, score] as const],
    );
    output.writeOrBeside('import.csv', filledRoster(roster, new Map(scores), record.course));
  } else output.remove('import.csv');
  // Last, because `merge` takes it as the sign that a shard is finished.
  output.write(CLASS_FILE, asJson(record));
  output.close();
}
