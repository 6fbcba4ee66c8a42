/** Adjustments, teams and weeks, through the commands. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { courseWith, edited, fileWith, folderWith, kmemlab, read, readJson } from '../fixtures/helpers';
import { starterOf } from '../intake/submission';
import { referenceOf } from '../verify/samples';

const deadline = { due: '2027-03-01T23:59', timeZone: 'UTC', percentPerDay: 10 };
const RIGHT = referenceOf('freelist');
const WRONG = edited('freelist', 'allocated.delete(pfn);', '');

const rowsIn = (out: string) =>
  Object.fromEntries(parse(read(out, 'grades.csv'), { columns: true }).map((row) => [row.id, row]));
const scoresIn = (out: string) =>
  Object.fromEntries(Object.values(rowsIn(out)).map(({ id, score, status }) => [id, score || status]));

describe('adjustments', () => {
  const work = folderWith({
    '007/freelist.ts': RIGHT,
    'bo/freelist.ts': WRONG,
    'cy/freelist.ts': `${WRONG}//`,
    'di/freelist.ts': starterOf('freelist'),
    'ed.zip': 'damaged',
    'flo/freelist.ts': RIGHT,
    'gil/freelist.ts': RIGHT,
  });
  const roster = fileWith(
    'r.csv',
    'id,team,submitted_at\n007,,2027-03-03 10:00\nbo,,2027-03-03 10:00\ncy,T,2027-03-04 10:00\ndi,T,\ned,,\nflo,,3/4/2027 10:00\ngil,,2027-03-01\nhal,,\n',
  );
  const sheet = fileWith(
    'a.csv',
    'Week 3\nID;Points;Score;Due;Slip days;Excused;Comment;submitted_at\n7.0;;;;1;;;\nBO;2,5;;;;;=Regraded <b>;\ndi;;;4 March 2027;;;;\ned;;20;;;;;\ngil;;;;;yes;;\nhal;;10;;;;;\nflo;;;;;;;2027-03-02 09:00\nnobody;1;;;;;;\n',
  );
  const out = folderWith();
  const common = [
    '--roster',
    roster,
    '--course',
    courseWith({ exercises: { freelist: {} }, deadline, feedback: 'rule' }),
  ];
  const AFTER = {
    '007': '22.5',
    bo: '20.1',
    cy: '22',
    di: '22',
    ed: '20',
    flo: '22.5',
    gil: 'excused',
    hal: '10',
  };

  test('without them, what is not sure has no score, and its report shows none', () => {
    kmemlab('grade-class', work, '--out', out, ...common);
    expect(scoresIn(out)).toEqual({
      '007': '20',
      bo: '17.6',
      cy: '15.4',
      di: '15.4',
      ed: 'needs a person',
      flo: 'needs a person',
      gil: '25',
      hal: 'no submission',
    });
    expect(rowsIn(out).flo.notes).toContain('could mean two different days');
    expect([
      read(out, 'students', 'flo', 'report.html'),
      existsSync(join(out, 'students', 'flo', 'results.json')),
    ]).toEqual([expect.stringContaining('Not scored yet'), false]);
  });

  test('merge applies them to a finished run', () => {
    const merged = folderWith();
    expect(kmemlab('merge', out, '--out', merged, '--adjustments', sheet).status).toBe(0);
    expect(scoresIn(merged)).toEqual(AFTER);
    expect(readJson(merged, 'students', 'flo', 'results.json')).toMatchObject({
      score: 22.5,
      feedback: 'rule',
    });
  });

  test('they regrade nothing, and each step is shown', () => {
    const { stdout } = kmemlab('grade-class', work, '--out', out, '--adjustments', sheet, ...common);
    expect(stdout).toMatch(/0 had to be run[^]*"nobody" matches nobody[^]*bo: 17.6 is now 20.1/);
    expect(scoresIn(out)).toEqual(AFTER);
    expect(rowsIn(out).bo).toMatchObject({
      graded_score: '22',
      late_penalty: '4.4',
      adjustment: '2.5',
      comment: "'=Regraded <b>",
    });
    expect(readJson(out, 'students', 'bo', 'results.json').steps.map(({ score }) => score)).toEqual([
      22,
      17.6,
      20.1,
      undefined,
    ]);
    expect(read(out, 'students', 'bo', 'report.html')).toMatch(
      /Staff added 2.5 points[^]*Regraded &lt;b&gt;/,
    );
  });

  test.each([
    ['id,points\nbo,two\n', 'row 2: points is "two"'],
    ['id,due\nbo,3/4/2027\n', 'can mean only one day'],
    ['id,point,comment\nbo,1,\n', 'a column "point"'],
    ['id,score\n,5\n', 'row 2: there is no id'],
  ])('%j is refused before any work', (text, message) => {
    const ran = kmemlab(
      'grade-class',
      work,
      '--out',
      out,
      '--adjustments',
      fileWith('a.csv', text),
      ...common,
    );
    expect(ran).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

test('teammates are not flagged as copying each other, and different work from them goes to a person', () => {
  const out = folderWith();
  const work = folderWith({
    'a/freelist.ts': WRONG,
    'b/freelist.ts': WRONG,
    'c/freelist.ts': RIGHT,
    'd/freelist.ts': WRONG,
  });
  const roster = fileWith('r.csv', 'id,team\na,1\nb,1\nc,2\nd,2\n');
  kmemlab(
    'grade-class',
    work,
    '--out',
    out,
    '--roster',
    roster,
    '--course',
    courseWith({ exercises: { freelist: {} } }),
  );
  expect(Object.values(rowsIn(out)).map((row) => [row.score, row.same_code])).toEqual([
    ['22', ''],
    ['22', ''],
    ['', ''],
    ['', ''],
  ]);
});

describe('a course with a due time for each exercise', () => {
  const course = courseWith({
    exercises: { freelist: { due: '2027-03-01T23:59' }, kmalloc: { due: '2027-03-08T23:59' } },
    deadline: { timeZone: 'UTC', percentPerDay: 10 },
  });
  const out = folderWith();
  const week = (files, day: string, ...args: string[]) => {
    const roster = fileWith(
      'r.csv',
      `id,submitted_at\n${['a', 'b', 'c'].map((id) => `${id},2027-03-${day} 12:00\n`).join('')}`,
    );
    kmemlab('grade-class', folderWith(files), '--out', out, '--roster', roster, '--course', course, ...args);
    return scoresIn(out);
  };

  test("a week's exercise is graded into a column of its own", () => {
    expect(
      week({ 'a/freelist.ts': RIGHT, 'b/freelist.ts': WRONG }, '01', '--exercise', 'freelist'),
    ).toMatchObject({ a: '25', b: '22' });
    expect(read(out, 'import.csv')).toMatch(/^id,submitted_at,kmemlab: freelist\n/);
  });

  test('work that was in on time stays on time, and a late change to it goes to a person', () => {
    const files = ['a', 'b', 'c'].flatMap((id) => [
      [`${id}/freelist.ts`, RIGHT],
      [`${id}/kmalloc.ts`, referenceOf('kmalloc')],
    ]);
    for (let run = 0; run < 2; run++)
      expect(week(Object.fromEntries(files), '08')).toEqual({ a: '50', b: 'needs a person', c: '32.5' });
    expect(readJson(out, 'students', 'c', 'results.json').steps[1].text).toBe(
      'freelist is 7 days late: 70% of 25 points is taken off.',
    );
  });
});

test('an older attempt in a second batch does not replace a newer one in silence', () => {
  const [out, course] = [folderWith(), courseWith({ exercises: { freelist: {} } })];
  const batch = (day: string, text: string) => {
    kmemlab(
      'grade-class',
      folderWith({ [`Lab_ann_attempt_2027-03-${day}-10-00-00_freelist.ts`]: text }),
      '--out',
      out,
      '--course',
      course,
    );
    return scoresIn(out).ann;
  };
  expect([batch('02', RIGHT), batch('01', WRONG), batch('02', RIGHT)]).toEqual([
    '25',
    'needs a person',
    '25',
  ]);
});
