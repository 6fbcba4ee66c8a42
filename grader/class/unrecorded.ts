/** Knows our files in a class's output that has no record of them. See report/unrecorded.ts. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { oneLine } from '../../harness/explain/plain-text';
import { filesUnder } from '../files/paths';
import { isNoNewer, looksLikeOurPage, ourJson, textOf, unrecordedReports } from '../report/unrecorded';
import { importCsv } from './gradebook';
import { standingsOf } from './standings';
import { CLASS_FILE, type ClassRecord, type StudentRecord } from './class-record';
import { readSheet } from '../lms/sheet';

/** Whether it differs from the roster only by each student's score, at one scale and in one column. */
function isFilledRoster(bytes: Buffer, { roster = '', students, course }: ClassRecord): boolean {
  const [filled, given] = [bytes, Buffer.from(roster, 'base64')].map((each) => readSheet(each, '').rows);
  const numberIn = (cell = ''): number => parseFloat(cell.replace(',', '.'));
  const scores = new Map(students.map(({ rosterRow, score }) => [rosterRow, score]));
  const changes = filled.flatMap((cells, row) =>
    cells.flatMap((cell, column) => {
      const before = given[row]?.[column] ?? '';
      return [before, `'${before}`].includes(cell) ? [] : [{ cell, row, column }];
    }),
  );
  const maxima = new Set([course.maxScore, ...given.slice(0, 4).flat().map(numberIn)]);
  const fits = (maximum: number): boolean =>
    changes.every(({ cell, row }) => {
      if (!scores.has(row)) return cell === course.title || numberIn(cell) === course.maxScore;
      return Math.abs(numberIn(cell) - ((scores.get(row) ?? NaN) * maximum) / course.maxScore) < 0.006;
    });
  return (
    filled.length === given.length &&
    changes.every(({ column }) => column === changes[0].column) &&
    [...maxima].some(fits)
  );
}

/** Whether each row is a student's as the record has it, or an empty one for someone with no submission. */
function isGradebook(bytes: Buffer, { students, course }: ClassRecord): boolean {
  const [header, ...rows] = readSheet(bytes, '').rows;
  const notesAt = 7 + course.exercises.length;
  const isAsRecorded = (cells: string[], student?: StudentRecord): boolean => {
    const { score, late, exercises, notes = [] } = student ?? {};
    const status = student ? (score === null ? 'needs a person' : 'graded') : 'no submission';
    const who = student ? [student.id, student.name] : cells.slice(0, 2);
    const scores = course.exercises.map((_, e) => exercises?.[e].score);
    const expected = [
      ...who,
      score,
      course.maxScore,
      status,
      late?.days,
      ...scores,
      cells[notesAt - 1],
      notes.join(' '),
    ];
    return expected.every((cell, i) =>
      [oneLine(String(cell ?? '')), `'${oneLine(String(cell))}`].includes(cells[i]),
    );
  };
  return (
    header.at(-1) === (header.length > notesAt + 1 ? 'comment' : 'notes') &&
    [notesAt + 1, notesAt + 7].includes(header.length) &&
    rows.length >= students.length &&
    rows.every((cells, i) => cells.length === header.length && isAsRecorded(cells, students[i]))
  );
}

function gradebookFiles(folder: string): string[] {
  const record = ourJson<ClassRecord>(folder, CLASS_FILE);
  if (record?.formatVersion !== 1 || !Array.isArray(record.students)) return [];
  const bytesOf = (name: string): Buffer => readFileSync(join(folder, name));
  const tests: Record<string, () => boolean> = {
    [CLASS_FILE]: () => true,
    'grades.csv': () => isGradebook(bytesOf('grades.csv'), record),
    'import.csv': () =>
      isFilledRoster(bytesOf('import.csv'), record) ||
      !!importCsv(standingsOf(record))?.equals(bytesOf('import.csv')),
    'index.html': () =>
      looksLikeOurPage(textOf(folder, 'index.html')) && isNoNewer(folder, 'index.html', CLASS_FILE),
  };
  return Object.keys(tests).filter((name) => {
    try {
      return tests[name]();
    } catch {
      return false;
    }
  });
}

export function unrecordedClassFiles(folder: string): string[] {
  const reports = ['students', 'staff']
    .flatMap((top) => filesUnder(folder, top))
    .filter((path) => path.endsWith('/results.json'))
    .flatMap((path) => unrecordedReports(folder, path.slice(0, -'/results.json'.length)));
  const record = ourJson<Partial<ClassRecord>>(folder, CLASS_FILE);
  const ids = record?.course?.exercises?.map(({ id }) => `${id}.ts`) ?? [];
  const code = ['sources', 'starters']
    .flatMap((top) => filesUnder(folder, top))
    .filter((path) => {
      const [top, student, name = student] = path.split('/');
      const results = `students/${student}/results.json`;
      const isNamedByUs = ids.includes(name) || (top === 'sources' && /^[0-9a-f]{4}-/.test(name));
      return isNamedByUs && isNoNewer(folder, path, CLASS_FILE, results);
    });
  return [...gradebookFiles(folder), ...reports, ...code];
}
