/** No command destroys a user's file. */
import { appendFileSync, cpSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RECORD } from '../files/output';
import { KIT_ROOT } from '../files/roots';
import { courseWith, fileWith, folderWith, kmemlab, read } from '../fixtures/helpers';
import { renderPage } from '../report/page';
import { referenceOf } from '../verify/samples';

const course = ['--course', courseWith({ exercises: { freelist: {} } })];
const WORK = referenceOf('freelist');

test.each(['grade-class', 'grade'])('%s refuses an output folder that holds its input', (command) => {
  const top = folderWith({ 'students/ann/freelist.ts': WORK });
  expect(kmemlab(command, join(top, 'students'), '--out', top, ...course).status).toBe(2);
  expect(readdirSync(top, { recursive: true })).toHaveLength(3);
});

test.each([true, false])(
  'edits and the first batch survive a second batch (with a record: %s)',
  (hasRecord) => {
    const out = folderWith();
    const roster = fileWith('roster.csv', 'id\nann\ncy\n');
    const grade = (files) =>
      kmemlab('grade-class', folderWith(files), '--out', out, '--roster', roster, ...course);
    grade({ 'ann/freelist.ts': WORK });
    if (!hasRecord) rmSync(join(out, RECORD));
    const edited = read(out, 'grades.csv').replace('ann,ann,25', 'ann,ann,20');
    writeFileSync(join(out, 'grades.csv'), edited);
    writeFileSync(join(out, 'students', 'ann', 'notes.txt'), 'mine');
    expect(grade({ 'ann/freelist.ts': `${WORK}//` }).stdout).toMatch(/notes\.txt[^]*--adjustments/);
    grade({ 'cy/freelist.ts': WORK });
    expect([read(out, 'grades.csv'), read(out, 'students', 'ann', 'notes.txt')]).toEqual([edited, 'mine']);
    expect(read(out, 'import.csv')).toBe('id,kmemlab\nann,25\ncy,25\n');
    expect(readdirSync(out, { recursive: true }).filter((path) => path.includes('.new'))).toEqual([
      'grades.new.csv',
    ]);
  },
);

test("the first release's output is known as ours", () => {
  const out = folderWith();
  const stored = join(KIT_ROOT, 'grader', 'fixtures', 'v1');
  cpSync(join(stored, 'shard1'), out, { recursive: true });
  const page = renderPage('unscored', { title: 'As it began its class page' });
  writeFileSync(join(out, 'index.html'), `\n\n${page}`);
  const work = folderWith({ 's1/buddy.ts': referenceOf('buddy') });
  const { stdout } = kmemlab(
    'grade-class',
    work,
    '--out',
    out,
    '--course',
    courseWith({ exercises: { buddy: {} } }),
  );
  expect(stdout).not.toContain('left as they are');
  expect(JSON.parse(read(out, 'students', 's1', 'results.json')).score).toBe(25);
});

test("grade and bundle refuse to replace someone else's file", () => {
  const out = folderWith({ 'results.json': 'mine', 'README.md': 'mine' });
  for (const args of [
    ['grade', fileWith('freelist.ts', WORK)],
    ['bundle', 'classroom50'],
  ])
    expect(kmemlab(...args, '--out', out, ...course)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('in the way'),
    });
  expect(readdirSync(out).map((name) => read(out, name))).toEqual(['mine', 'mine']);
});

test('a page replaces only an unchanged page of ours', () => {
  const page = join(folderWith(), 'a.html');
  const replay = () => kmemlab('replay', 'buddy', 'orderForSize(1)', '--solution', '--html', page).status;
  expect([replay(), replay(), existsSync(join(page, '..', RECORD))]).toEqual([0, 0, false]);
  appendFileSync(page, '<p>For the lecture</p>');
  expect([replay(), read(page)]).toEqual([2, expect.stringContaining('For the lecture')]);
});
