import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { KIT_ROOT } from '../files/roots';
import {
  courseWith,
  edited,
  fileWith,
  folderWith,
  graded,
  kmemlab,
  read,
  readJson,
  SAMPLE,
} from '../fixtures/helpers';
import schema from '../score/results.schema.json';

const SEED = 'a secret that is long enough';

test('the solutions score 100, and the starters 0', () => {
  expect(['solutions', 'exercises'].map((folder) => graded(join(KIT_ROOT, folder)).results)).toMatchObject([
    { score: 100, maxScore: 100, run: { typeErrors: [] } },
    { score: 0, maxScore: 100, run: { typeErrors: [] } },
  ]);
});

describe('the sample', () => {
  const { results, stdout } = graded(SAMPLE);

  test('fits the schema, and is the same outside `run` every time', () => {
    const validate = new Ajv().compile(schema);
    expect([validate(results), validate.errors]).toEqual([true, null]);
    expect(JSON.stringify({ ...graded(SAMPLE).results, run: 0 })).toBe(
      JSON.stringify({ ...results, run: 0 }),
    );
  });

  test('is told each of its three mistakes once, in 80 columns', () => {
    expect(
      results.exercises.map(({ causes }) => causes.map(({ misconception }) => misconception?.id)),
    ).toEqual([['buddy/merges-once'], ['code/frame-zero'], [], ['vmalloc/stale-tlb']]);
    expect(stdout.split('\n').filter((line) => line.length > 80 && !line.startsWith('Report:'))).toEqual([]);
  });

  test('has the feedback that the README shows', () => {
    const [, shown] = /```text\n([^]*?)```/.exec(read(KIT_ROOT, 'README.md')) ?? [];
    expect(stdout).toContain(shown);
  });

  test('has replay tokens that fail on it and pass on the solution', () => {
    const { token } = results.exercises[0].causes[0].replay;
    expect(kmemlab('replay', token, '--code', SAMPLE).stdout).toContain('Rule buddy/merge-fully');
    expect(kmemlab('replay', token, '--solution').stdout).toContain('No rule is broken');
  });
});

test('a type error is reported and costs nothing, and --fail-under decides the exit code', () => {
  const [file, out] = [
    fileWith('kmalloc.ts', edited('kmalloc', 'let order = 0;', 'let order: string = 0;')),
    folderWith(),
  ];
  const { status, stdout } = kmemlab(
    'grade',
    file,
    '--exercise',
    'kmalloc',
    '--out',
    out,
    '--fail-under',
    '25',
  );
  expect([status, readJson(out, 'results.json').score]).toEqual([0, 25]);
  expect(stdout).toMatch(/kmalloc\.ts:\d+: Type 'number' is not assignable to type 'string'/);
  expect(kmemlab('grade', file, '--exercise', 'kmalloc', '--out', out, '--fail-under', '25.5').status).toBe(
    1,
  );
});

describe.each(['rule', 'score'])('a course whose feedback is %s', (feedback) => {
  // It prints, and throws, a size that only a hidden check uses.
  const spy = edited(
    'kmalloc',
    'if (size === 0) return ZERO_SIZE_PTR;',
    'if (size === 0) return ZERO_SIZE_PTR;\nif (size === 191) { console.log(`leak${size}`); throw new Error(`leak${size}`); }',
  );
  const course = courseWith(
    { feedback, seedFile: 'seed.txt', exercises: { kmalloc: {} } },
    { 'seed.txt': SEED },
  );

  test('keeps a hidden scenario out of everything for students, and gives staff all of it', () => {
    const formats = ['gradescope', 'prairielearn', 'classroom50', 'autolab', 'junit', 'github'].flatMap(
      (name) => ['--format', name],
    );
    const { out, stdout, results } = graded(fileWith('kmalloc.ts', spy), '--course', course, ...formats);
    const forStudents = [
      stdout,
      ...readdirSync(out).flatMap((name) => (name === 'staff' ? [] : read(out, name))),
    ];
    expect(forStudents).toHaveLength(10);
    for (const text of forStudents) expect(text).not.toMatch(/leak|npm run replay|a secret/);
    expect(results.exercises[0].causes).toEqual(
      feedback === 'rule'
        ? [{ rule: expect.objectContaining({ id: 'code/no-throw' }), hint: expect.any(String) }]
        : [],
    );
    expect(read(out, 'staff', 'report.html')).toContain('leak191');
    expect(read(out, 'staff', 'results.json')).not.toContain(SEED);
    expect(readJson(out, 'staff', 'results.json').score).toBe(results.score);
  });
});

test('the seed fixes the hidden scenarios and leaves the public ones alone', () => {
  const file = fileWith(
    'kmalloc.ts',
    edited('kmalloc', 'if (size === 0) return', 'console.log(size);\nif (size === 0) return'),
  );
  const printsWith = (seed: string) => {
    const { checks } = graded(
      file,
      '--course',
      courseWith({ seedFile: 's', exercises: { kmalloc: {} } }, { s: seed }),
    ).results.exercises[0];
    return ['small-examples', 'free-random'].map((id) => checks.find((check) => check.id === id).prints);
  };
  const [one, other] = [printsWith(SEED), printsWith(`${SEED}!`)];
  expect([one[0], other[0]]).toEqual(['24\n24\n700\n', '24\n24\n700\n']);
  expect(one[1]).not.toBe(other[1]);
});

test.each([
  [['grade'], /missing required argument/],
  [['grade', 'nowhere'], /nowhere: there is no such file or folder/],
  [['grade', SAMPLE, '--exercise', 'budy'], /no exercise 'budy'. Choose from: /],
  [['grade', SAMPLE, '--format', 'pdf'], /Choose from: gradescope/],
  [['grade', SAMPLE, '--course', 'nowhere.json'], /Cannot read the course file/],
  [['grade-class', SAMPLE], /looks like one submission/],
  [['grade-class', SAMPLE, '--shard', '3/2'], /I from 1 to N/],
])('%j is wrong usage', (args, message) => {
  expect(kmemlab(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
