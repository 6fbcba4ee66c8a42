/** Knows our files in a class's output that has no record of them. See report/unrecorded.ts. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder } from '../files/paths';
import { isNoNewer, looksLikeOurPage, ourJson, textOf, unrecordedReports } from '../report/unrecorded';
import { CLASS_FILE, type ClassRecord } from './class-record';
import { gradesCsv } from './gradebook';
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

function gradebookFiles(folder: string): string[] {
  const record = ourJson<ClassRecord>(folder, CLASS_FILE);
  if (record?.formatVersion !== 1 || !Array.isArray(record.students)) return [];
  const bytesOf = (name: string): Buffer => readFileSync(join(folder, name));
  const tests: Record<string, () => boolean> = {
    [CLASS_FILE]: () => true,
    'grades.csv': () => gradesCsv(record).toString() === textOf(folder, 'grades.csv'),
    'import.csv': () => isFilledRoster(bytesOf('import.csv'), record),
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
