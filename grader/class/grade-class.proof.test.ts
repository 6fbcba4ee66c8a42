import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import { Random } from '../../harness/machine/random';
import {
  courseWith,
  edited,
  fileWith,
  folderWith,
  KMEMLAB,
  kmemlab,
  read,
  readJson,
  zipOf,
} from '../fixtures/helpers';
import { starterOf } from '../intake/submission';
import { designsOf, mistakesOf, referenceOf, withMistake } from '../verify/samples';

const ID = 'freelist';
const deadline = {
  due: '2027-03-01T23:59',
  timeZone: 'UTC',
  percentPerDay: 10,
  extensions: { eve: '2027-03-09T00:00' },
};
const COURSE = { exercises: { [ID]: {} }, deadline };
const [{ text: design }] = designsOf(ID);
const disguised = `// all mine\n${referenceOf(ID).replaceAll('fragments', 'holes').replaceAll('index', 'k').replaceAll('\n  ', '\n\t')}`;
const wrong = edited(ID, 'allocated.delete(pfn);', '');

const FILES = {
  'ada/freelist.ts': design,
  'bob.zip': zipOf({ 'lab/Freelist (1).ts': disguised }),
  'cy/freelist.ts': wrong,
  'dee.zip': 'not a zip',
  'eve/freelist.ts': `${wrong}\n// later`,
  'fay/a/freelist.ts': design,
  'fay/b/freelist.ts': wrong,
  'gus/freelist.ts': starterOf(ID),
  'hal/freelist.ts': starterOf(ID),
};
const ROSTER =
  'id,name,submitted_at\nada,=1+1,2027-03-01 23:59\nbob,Bob,2027-03-01\ncy,Cy,2027-03-03 10:00\ndee,Dee,\neve,Eve,2027-03-03 10:00\nfay,Fay,\ngus,Gus,2027-03-01\nivy,Ivy,\n';

const gradeClass = (folder: string, out: string, course: string, ...args: string[]) =>
  kmemlab('grade-class', folder, '--out', out, '--course', course, ...args);
const GRADEBOOK = ['grades.csv', 'import.csv', 'index.html', 'class.json'];

describe('a class with a roster', () => {
  const [folder, out, course, roster] = [
    folderWith(FILES),
    folderWith(),
    courseWith(COURSE),
    fileWith('roster.csv', ROSTER),
  ];
  const first = gradeClass(folder, out, course, '--roster', roster);
  const gradebook = GRADEBOOK.map((file) => read(out, file));

  test('gets scores, lateness and flags, and no zero for what a person must look at', () => {
    expect(first.status).toBe(0);
    expect(parse(gradebook[0]).map((row) => [...row.slice(0, 6), row[7]])).toEqual([
      ['id', 'name', 'score', 'max_score', 'status', 'days_late', 'same_code'],
      ['ada', "'=1+1", '25', '25', 'graded', '', ''],
      ['bob', 'Bob', '25', '25', 'graded', '', 'freelist (solution)'],
      ['cy', 'Cy', '17.6', '25', 'graded', '2', 'freelist'],
      ['dee', 'Dee', '', '25', 'needs a person', '', ''],
      ['eve', 'Eve', '22', '25', 'graded', '', 'freelist'],
      ['fay', 'Fay', '', '25', 'needs a person', '', ''],
      ['gus', 'Gus', '0', '25', 'graded', '', ''],
      ['hal', 'hal', '', '25', 'needs a person', '', ''],
      ['ivy', 'Ivy', '', '25', 'no submission', '', ''],
    ]);
    expect(first.stdout).toMatch(/hal: The time of submission is missing[^:]*Not on the roster/);
    expect(parse(gradebook[1]).map((row) => row[3])).toEqual([
      'kmemlab',
      '25',
      '25',
      '17.6',
      '',
      '22',
      '',
      '0',
      '',
    ]);
    expect(read(out, 'sources', 'bob', 'freelist.ts')).toBe(disguised);
    expect(readJson(out, 'students', 'cy', 'results.json')).toMatchObject({
      score: 17.6,
      late: { days: 2, percent: 20, scoreBefore: 22 },
    });
  });

  test('is the same when graded in shards, which merge only if they are complete and of one course', () => {
    const shard = (n: number, file = course) => {
      const own = folderWith();
      gradeClass(folder, own, file, '--roster', roster, '--shard', `${n}/2`, '--jobs', '1');
      return own;
    };
    const [one, two, merged] = [shard(1), shard(2), folderWith()];
    expect(kmemlab('merge', two, one, '--out', merged).status).toBe(0);
    expect(GRADEBOOK.map((file) => read(merged, file))).toEqual(gradebook);
    expect(readdirSync(join(merged, 'students'))).toEqual(readdirSync(join(out, 'students')));
    const refusal = (...shards: string[]) => kmemlab('merge', ...shards, '--out', folderWith());
    expect(refusal(one)).toMatchObject({ status: 2, stderr: expect.stringContaining('missing: 2/2') });
    expect(refusal(one, one)).toMatchObject({ status: 2, stderr: expect.stringContaining('twice') });
    expect(refusal(one, shard(2, courseWith({ ...COURSE, feedback: 'rule' })))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('another course'),
    });
  });

  test('is regraded only as far as a change reaches', () => {
    const ran = (file: string) =>
      /(\d+) had to be run/.exec(gradeClass(folder, out, file).stdout.replace(/\s+/g, ' '))?.[1];
    writeFileSync(join(folder, 'cy', 'freelist.ts'), `${design}\n// mended`);
    expect(ran(course)).toBe('1');
    expect(ran(courseWith({ exercises: { [ID]: { points: 50 } }, feedback: 'score' }))).toBe('0');
    expect(readJson(out, 'students', 'cy', 'results.json')).toMatchObject({ score: 50, feedback: 'score' });
    expect(
      Number(ran(courseWith({ ...COURSE, seedFile: 's' }, { s: 'another seed entirely' }))),
    ).toBeGreaterThanOrEqual(6);
  });
});

test("a worker that dies, or a disk that refuses, is nobody's zero, and the same command carries on", () => {
  const suite = `import { exercise, machineWith } from 'kmemlab/testing'; const lab = exercise('${ID}');
    lab.check('poison', () => { if (lab.play(machineWith([0, 8]), 'allocFrames(1)')[0] !== 0) require('node:child_process').execSync('kill -9 ' + process.pid); });`;
  const course = courseWith(
    {
      ...COURSE,
      suites: [
        { file: 's.ts', exercise: ID, checks: [{ id: 'poison', title: 'p', part: 'split', points: 1 }] },
      ],
    },
    { 's.ts': suite },
  );
  const fromTheTop = edited(
    ID,
    'const pfn = fragment.start;\n  fragment.start += count;',
    'const pfn = fragment.start + fragment.count - count;',
  );
  const [folder, out] = [
    folderWith({ 'a/freelist.ts': fromTheTop, 'b/freelist.ts': referenceOf(ID) }),
    folderWith(),
  ];
  mkdirSync(join(out, 'grades.csv', 'in the way'), { recursive: true });
  expect(gradeClass(folder, out, course)).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('run the same command again'),
  });
  rmSync(join(out, 'grades.csv'), { recursive: true });
  expect(gradeClass(folder, out, course).status).toBe(3);
  expect(
    parse(read(out, 'grades.csv'))
      .slice(1)
      .map((row) => [row[2], row.at(-1)]),
  ).toEqual([
    ['', expect.stringContaining('The grader failed')],
    ['26', expect.stringContaining('no late penalty')],
  ]);
});

test('killed 20 times at random moments, it resumes to the gradebook of an undisturbed run', async () => {
  const texts = mistakesOf(ID).map((mistake) => withMistake(referenceOf(ID), mistake));
  const students = Array.from({ length: 30 }, (_, i) => [
    `s${i}/freelist.ts`,
    `${texts[i % texts.length]}\n// ${i}`,
  ]);
  const [folder, course, calm, out] = [
    folderWith(Object.fromEntries(students)),
    courseWith(COURSE),
    folderWith(),
    folderWith(),
  ];
  const random = new Random('kill');
  const done = () => (existsSync(join(out, '.cache')) ? readdirSync(join(out, '.cache')).length : 0);
  for (let kills = 0; kills < 20; kills++) {
    const child = spawn(
      process.execPath,
      [KMEMLAB, 'grade-class', folder, '--out', out, '--course', course, '--jobs', '1'],
      { stdio: 'ignore' },
    );
    const [exit, before] = [once(child, 'exit'), done()];
    // Half of the kills come while it starts, and half while it writes.
    if (kills % 2 === 1) while (done() === before && child.exitCode === null) await sleep(1);
    await sleep(random.int(0, kills % 2 === 1 ? 150 : 1200));
    child.kill(kills % 5 === 0 ? 'SIGINT' : 'SIGKILL');
    expect((await exit)[1]).toMatch(/SIGINT|SIGKILL/);
  }
  for (const target of [calm, out]) expect(gradeClass(folder, target, course).status).toBe(0);
  const everything = (target: string) => [
    ...['grades.csv', 'index.html', 'class.json'].map((file) => read(target, file)),
    ...students.map((_, i) => [
      read(target, 'students', `s${i}`, 'report.html'),
      { ...readJson(target, 'students', `s${i}`, 'results.json'), run: 0 },
    ]),
    readdirSync(target, { recursive: true })
      .filter((path) => !String(path).startsWith('.cache'))
      .sort(),
  ];
  expect(everything(out)).toEqual(everything(calm));
});
