import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { SEEDED } from '../../harness/fixtures/arbitrary';
import { Random } from '../../harness/machine/random';
import { loadCourse } from '../course/course';
import { courseWith, edited, folderWith, read } from '../fixtures/helpers';
import { DEADLINE, inventClass, TITLE, WRITERS } from '../fixtures/invented-class';
import { readSheet } from '../lms/sheet';
import { referenceOf } from '../verify/samples';
import { openClassOutput } from './class-output';
import { gradeClass } from './grade-class';
import { writeGradebook } from './gradebook';

// Type errors and the progress bar have no bearing on a grade, and would be most of this test's time and output.
jest.mock('../run/type-checker', () => ({
  TypeChecker: class {
    check = async () => [];
    close() {}
  },
}));
jest.mock('../report/progress-bar', () => ({ startProgress: () => ({ advance() {}, stop() {} }) }));

const PROGRAMS = [
  { text: referenceOf('freelist'), score: 25 },
  { text: edited('freelist', 'allocated.delete(pfn);', ''), score: 22 },
];

async function grade(input: string, out: string, extensions: object, options = {}) {
  const course = courseWith({
    title: TITLE,
    exercises: { freelist: {} },
    deadline: { ...DEADLINE, extensions },
  });
  const opened = openClassOutput(out, [input], []);
  return writeGradebook(opened, await gradeClass(input, loadCourse(course), { out, ...options }, opened));
}

const warm = folderWith();
beforeAll(() =>
  grade(folderWith(Object.fromEntries(PROGRAMS.map(({ text }, i) => [`${i}/freelist.ts`, text]))), warm, {}),
);

test.each(Object.keys(WRITERS))(
  'from %s, every imported cell is right or left alone, and nothing else changes',
  async (lms) => {
    const property = fc.asyncProperty(fc.noShrink(fc.nat()), async (seed) => {
      const random = new Random(String(seed));
      const invented = inventClass(random, PROGRAMS);
      const { students, rightScore } = invented;
      const written = WRITERS[lms](invented, random);
      const sheets = folderWith({
        roster: written.bytes?.(written.rows) ?? stringify(written.rows),
        teams: stringify([
          ['login_id', 'group_name'],
          ...students.map(({ login, team }) => [login, team.name]),
        ]),
      });
      const extensions = students
        .filter(({ extension }) => extension && !written.hasExtensions)
        .map(({ login, extension }) => [login.toUpperCase(), extension.toFormat("yyyy-MM-dd'T'HH:mm")]);
      const out = folderWith({ 'notes.txt': 'mine', 'students/101/notes.txt': 'mine' });
      cpSync(join(warm, '.cache'), join(out, '.cache'), { recursive: true });
      const { standings, record } = await grade(
        folderWith(written.files),
        out,
        Object.fromEntries(extensions),
        {
          roster: join(sheets, 'roster'),
          teams: invented.hasTeams && !written.hasTeams ? join(sheets, 'teams') : undefined,
        },
      );
      expect([record.platform, read(out, 'notes.txt'), read(out, 'students/101/notes.txt')]).toEqual([
        lms,
        'mine',
        'mine',
      ]);

      const [header, ...rows] = readSheet(readFileSync(join(out, 'import.csv')), '').rows;
      const [given, ...givenRows] = written.rows;
      expect(header.filter((name) => written.stale.includes(name) || !given.includes(name))).toEqual([]);
      expect(rows).toHaveLength(givenRows.length);
      const outOf = ['folders', 'Classroom 50'].includes(lms) ? 25 : invented.outOf;
      rows.forEach((row, r) => {
        const student = students[r - (givenRows.length - students.length)];
        const before = header.map((name) => givenRows[r][given.indexOf(name)]);
        const ours = header.indexOf(written.ours);
        expect(row.with(ours, '')).toEqual(before.with(ours, ''));
        // These are the only things here that the files leave open.
        const isNamesake =
          lms === 'Brightspace' &&
          !invented.hasTeams &&
          students.filter(({ name }) => name === student.name).length > 1;
        const isUntimed = lms === 'Canvas' && student && rightScore(student) < student.team.work?.score;
        if (!student?.team.work || isNamesake || isUntimed) expect(row[ours]).toBe(before[ours]);
        else expect(Number(row[ours].replace(',', '.'))).toBeCloseTo((rightScore(student) * outOf) / 25, 1.9);
        if (isUntimed || (isNamesake && student.team.work))
          expect(
            standings.filter(({ status, notes }) => status === 'needs a person' && notes.length > 0),
          ).not.toEqual([]);
      });
    });
    await fc.assert(property, { ...SEEDED, numRuns: 6 });
  },
);
