/** What users wrote or stored with the first release. Every later one must pass this with the fixtures unchanged. */
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import manifestSchema from '../../harness/catalog/manifest.schema.json';
import * as kernel from '../../harness/kernel';
import { KIT_ROOT } from '../files/roots';
import { validator } from '../files/validate';
import { hashOf } from '../files/written';
import { folderWith, graded, install, kmemlab, read, readJson, run } from '../fixtures/helpers';
import resultsSchema from '../score/results.schema.json';

const stored = (...path: string[]) => join(KIT_ROOT, 'grader', 'fixtures', 'v1', ...path);

test("a solution gets full marks in a course with an instructor's suite, and still type-checks", () => {
  const { results } = graded(stored('solution'), '--course', stored('course', 'course.json'));
  expect(results).toMatchObject({ score: 198, maxScore: 198, feedback: 'rule', run: { typeErrors: [] } });
});

test('kmemlab/kernel has every name that it had', () => {
  expect(Object.keys(kernel)).toEqual(expect.arrayContaining(readJson(stored('kernel-exports.json'))));
});

test.each([
  ['manifest.json', manifestSchema],
  ['shard1/students/s1/results.json', resultsSchema],
])('%s fits its schema', (file, schema) => {
  expect(validator(new Ajv().compile(schema))(readJson(stored(file)), file)).toEqual(readJson(stored(file)));
});

test('the token in a result replays the same calls', () => {
  const { token, steps } = readJson(stored('shard1/students/s1/results.json')).exercises[0].causes[0].replay;
  const { stdout } = kmemlab('replay', token, '--code', stored('solution'));
  for (const { call } of steps.slice(1)) expect(stdout).toContain(call);
  expect(stdout).toContain('No rule is broken');
});

test('a file of calls replays', () => {
  const { stdout } = kmemlab('replay', 'zones', stored('calls.txt'), '--code', stored('solution'));
  expect(stdout).toMatch(/5 x allocPage[^]*freePages\(b\+1, 3\) +-> BUG\(\)[^]*No rule is broken/);
});

test('shards merge to the same gradebook', () => {
  const out = folderWith();
  expect(kmemlab('merge', stored('shard1'), stored('shard2'), '--out', out).status).toBe(0);
  for (const file of ['grades.csv', 'import.csv']) expect(read(out, file)).toBe(read(stored(file)));
});

test("a handout is updated around the student's work, and remembers their hints", () => {
  const folder = folderWith({
    'grader/written.json': read(stored('written.json')),
    'kmemlab-out/hints.json': read(stored('hints.json')),
    'retired.txt': 'written by the kit\n',
  });
  cpSync(stored('solution', 'buddy.ts'), join(folder, 'exercises', 'buddy', 'buddy.ts'));
  expect(kmemlab('handout', folder).stdout).toMatch(/left as they are:\s+exercises\/buddy\/buddy.ts\s*$/);
  expect(existsSync(join(folder, 'retired.txt'))).toBe(false);
  install(folder);
  run(process.execPath, ['grader/bin/student.cjs', 'hint', 'buddy', 'merge'], { cwd: folder });
  expect(readJson(folder, 'kmemlab-out', 'hints.json').seen).toEqual({ 'buddy/merge': 2 });
});

test("a student's scripts, configuration and imports outlive the kit's source in their repository", () => {
  const old = [
    'harness/kernel/index.ts',
    'harness/machine/ram.ts',
    'grader/run/jest-config.cjs',
    'grader/student/reporter.cjs',
  ];
  const folder = folderWith({
    ...Object.fromEntries(old.map((path) => [path, 'old'])),
    'grader/written.json': JSON.stringify({
      formatVersion: 1,
      files: Object.fromEntries(old.map((path) => [path, hashOf('old')])),
    }),
    'package.json':
      '\uFEFF{ "scripts": { "mine": "jest buddy", "hint": "node grader/bin/student.cjs hint" }, "dependencies": { "yaml": "2" } }',
    'jest.config.cjs': `module.exports = { ...require('./grader/run/jest-config.cjs'), roots: ['<rootDir>/exercises'], testRegex: 'mine',
      reporters: ['default', '<rootDir>/grader/student/reporter.cjs'] };`,
    'exercises/mine.test.ts':
      "import { PAGE_SIZE } from '../harness/kernel'; test('mine', () => expect(PAGE_SIZE).toBe(4096));",
  });
  kmemlab('handout', folder);
  install(folder);
  expect(readJson(folder, 'package.json')).toMatchObject({
    scripts: { mine: 'jest buddy', hint: 'node grader/bin/student.cjs hint', quiz: 'node lab quiz' },
    dependencies: { yaml: '2', kmemlab: expect.stringMatching(/^file:vendor/) },
  });
  expect(existsSync(join(folder, 'harness', 'machine'))).toBe(false);
  expect(run(process.execPath, ['node_modules/jest/bin/jest.js'], { cwd: folder }).output).toMatch(
    /Hidden checks remain[^]*1 passed/,
  );
});
