/** The files about the class as a whole. Each is a function of its record, so shards merge to the same bytes. */
import { oneLine } from '../../harness/explain/plain-text';
import { total } from '../course/rubric';
import { asJson } from '../files/write';
import { importSheet } from '../lms/import-sheet';
import { UTF8_CSV, writeSheet } from '../lms/sheet';
import { type Account, accountOf, importedCells } from './account';
import { carryOver } from './carry-over';
import type { Batch, ClassOutput } from './class-output';
import { CLASS_FILE } from './class-record';
import { likenesses } from './findings';
import { indexPage } from './index-page';
import { type Standing, type Standings, standingsOf } from './standings';
import { storedIn, STUDENT_FOLDERS, writeStudentFiles } from './student-files';

const STEP_HEADERS = ['team', 'graded_score', 'late_penalty', 'adjustment', 'steps', 'comment'];

function stepCells({ student, score, comment, settlement: { penalty, steps = [] } }: Standing): unknown[] {
  const graded = student?.exercises && total(student.exercises.map((exercise) => exercise.score));
  const changes = score === null ? ['', ''] : [penalty, total([score, penalty, -(graded ?? 0)])];
  const story = steps.map(({ text, score: then }) => (then === undefined ? text : `${text} (${then})`));
  return [student?.team, graded, ...changes, story.join(' '), comment];
}

function gradesCsv({ record, standings }: Standings): Buffer {
  const ids = record.course.exercises.map(({ id }) => id);
  const alike = likenesses(record).map((each) => ({
    ...each,
    folders: new Set(each.students.map(({ folder }) => folder)),
  }));
  // Without these, the columns before them tell every step.
  const hasSteps =
    record.adjustments !== undefined ||
    standings.some(({ student, settlement }) => student?.team ?? settlement.lateByExercise);
  const rows = standings.map((standing) => {
    const { id, name, score, status, student, notes, settlement } = standing;
    const same = alike
      .filter(({ folders }) => student && folders.has(student.folder))
      .map(({ exercise, isSolution }) => (isSolution ? `${exercise} (solution)` : exercise));
    const scores = ids.map((_, e) => student?.exercises?.[e].score);
    return [
      id,
      name,
      score,
      record.course.maxScore,
      status,
      settlement.late?.days,
      ...scores,
      same.join('; '),
      notes.join(' '),
      ...(hasSteps ? stepCells(standing) : []),
    ];
  });
  const header = [
    'id',
    'name',
    'score',
    'max_score',
    'status',
    'days_late',
    ...ids,
    'same_code',
    'notes',
    ...(hasSteps ? STEP_HEADERS : []),
  ];
  return writeSheet({
    ...UTF8_CSV,
    rows: [header, ...rows].map((row) => row.map((cell) => oneLine(String(cell ?? '')))),
  });
}

/** Undefined without a roster, and for one shard. */
export function importCsv(all: Standings): Buffer | undefined {
  const { roster, record } = all;
  return roster && record.shard[1] === 1
    ? importSheet(roster, importedCells(roster, all), record.course.maxScore)
    : undefined;
}

export interface Gradebook extends Standings {
  account: Account;
  /** How many results are those of an earlier run. */
  carried: number;
  /** Where each was written, which is beside its usual place if a person has edited that. */
  paths: { grades: string; index: string; import?: string };
}

/** Settles every score, and writes the reports and the gradebook. */
export function writeGradebook({ output, earlier }: ClassOutput, batch: Batch): Gradebook {
  const { record: joined, carried, dropped } = carryOver(earlier, batch.record);
  const all = standingsOf(joined);
  const { record, standings } = all;
  for (const standing of standings) {
    const { student } = standing;
    const stored =
      student?.exercises &&
      (batch.storedFor(student) ?? storedIn(output.folder, student.folder, record.course.feedback));
    writeStudentFiles(output, record.course.title, standing, stored);
  }
  for (const folder of dropped) for (const top of STUDENT_FOLDERS) output.fill(`${top}/${folder}`, []);

  const account = accountOf(all, earlier);
  const paths: Gradebook['paths'] = {
    grades: output.writeOrBeside('grades.csv', gradesCsv(all)),
    index: output.writeOrBeside('index.html', indexPage(all, account)),
  };
  const filled = importCsv(all);
  if (filled) paths.import = output.writeOrBeside('import.csv', filled);
  else output.remove('import.csv');
  // Last, because `merge` takes it as the sign that a shard is finished.
  output.write(CLASS_FILE, asJson(record));
  output.close();
  return { ...all, account, carried, paths };
}
