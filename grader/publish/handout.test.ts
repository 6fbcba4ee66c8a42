import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { unzipSync } from 'fflate';
import ts from 'typescript';
import { filesUnder } from '../files/paths';
import { KIT_ROOT } from '../files/roots';
import {
  edited,
  folderWith,
  graded,
  install,
  kmemlab,
  read,
  readJson,
  run,
  SAMPLE,
} from '../fixtures/helpers';
import { referenceOf } from '../verify/samples';

const [courseFolder, folder] = [folderWith(), folderWith()];
const course = join(courseFolder, 'course.json');
const BUDDY = join(folder, 'exercises', 'buddy', 'buddy.ts');

const node = (...args: string[]) => run(process.execPath, args, { cwd: folder });
const student = (...args: string[]) => node('grader/bin/student.cjs', ...args);
const jestThere = (...args: string[]) =>
  node(join(KIT_ROOT, 'node_modules', 'jest', 'bin', 'jest.js'), ...args);

let paths: string[];

beforeAll(() => {
  expect(kmemlab('init', courseFolder).status).toBe(0);
  const deadline = {
    due: '2027-03-01T23:59',
    timeZone: 'UTC',
    extensions: { 'ill-student': '2027-04-01T00:00' },
  };
  writeFileSync(
    course,
    JSON.stringify({
      ...readJson(course),
      deadline,
      exercises: { buddy: { parts: { merge: 10, 'bad-frees': 0 } }, kmalloc: {} },
    }),
  );
  expect(kmemlab('handout', folder, '--course', course).status).toBe(0);
  paths = readdirSync(folder, { recursive: true })
    .map(String)
    .filter((path) => statSync(join(folder, path)).isFile());
  install(folder);
});

test('init never replaces a course or its seed', () => {
  const seed = read(courseFolder, 'seed.txt');
  expect([kmemlab('init', courseFolder).status, read(courseFolder, 'seed.txt')]).toEqual([2, seed]);
  expect(seed).toMatch(/^[0-9a-f]{48}\n$/);
});

test("it holds the course's exercises and points, and no solution, mistake, hidden suite or secret", () => {
  const kit = filesUnder(folder, 'node_modules/kmemlab');
  expect(
    [...paths, ...kit].filter((path) => /solution|mistake|hidden|verify|seed|\.test\.ts$/.test(path)).sort(),
  ).toEqual(['buddy', 'kmalloc'].map((id) => join('exercises', id, `${id}.test.ts`)));
  const everything = [...paths, ...kit].map((path) => read(folder, path)).join();
  expect(read(KIT_ROOT, 'grader', 'suites', 'buddy.test.ts')).toContain('emptiedAndRefilled');
  for (const secret of [
    read(courseFolder, 'seed.txt').trim(),
    'ill-student',
    'isFreeBlock',
    'allocLarge',
    'emptiedAndRefilled',
  ])
    expect(everything).not.toContain(secret);
  expect(read(folder, 'exercises', 'buddy', 'README.md')).toMatch(
    /\| 5\. Free and merge \| 10 \|[^]*does not grade the other parts/,
  );
});

test('the default course is at most 40 files, the same each time, and its lockfile names no registry', () => {
  const [one, other] = [folderWith(), folderWith()];
  for (const each of [one, other]) kmemlab('handout', each);
  expect(filesUnder(one, '.').length).toBeLessThanOrEqual(40);
  expect(read(one, 'grader', 'written.json')).toBe(read(other, 'grader', 'written.json'));
  const packages = Object.entries(readJson(one, 'package-lock.json').packages);
  expect(packages.flatMap(([, { resolved }]) => resolved ?? [])).toEqual([
    expect.stringMatching(/^file:vendor/),
  ]);
  for (const system of ['win32-x64', 'darwin-arm64', 'linux-arm64'])
    expect(packages.filter(([path]) => path.includes(system)).length).toBeGreaterThanOrEqual(2);
});

test("an editor is led to the kernel's source, and the declarations of kmemlab/testing to theirs", () => {
  const resolved = (name: string) =>
    ts.resolveModuleName(name, BUDDY, { module: ts.ModuleKind.Preserve }, ts.sys).resolvedModule
      ?.resolvedFileName ?? '';
  expect(resolved('kmemlab/kernel')).toMatch(/kmemlab\/harness\/kernel\/index\.ts$/);
  const { sources } = readJson(`${resolved('kmemlab/testing')}.map`);
  expect(read(resolved('kmemlab/testing'), '..', sources[0])).toContain('export function exercise(');
});

test('its starters type-check, and its hints grow more specific', () => {
  expect(node(join(KIT_ROOT, 'node_modules', 'typescript', 'bin', 'tsc'))).toMatchObject({ status: 0 });
  expect(student('hint').stdout).toMatch(/part 1: From size to order\n {2}Hint 1 of 3[^]*Ask again/);
  expect(student('hint').stdout).toContain('Hint 2 of 3');
});

test('plain Jest explains a failure once, and its replay and debug commands show the same', () => {
  writeFileSync(BUDDY, read(SAMPLE, 'buddy.ts'));
  const { status, output } = jestThere('buddy');
  expect([status, output.match(/Merging only once/g)]).toEqual([1, ['Merging only once']]);
  const [, token] = /npm run replay -- (\S+)/.exec(output) ?? [];
  for (const args of [['replay', token], ['debug', token], ['debug']])
    expect(student(...args).stdout).toContain('Rule buddy/merge-fully');
});

test("a pass says that hidden checks remain, and the guide's own test runs", () => {
  writeFileSync(BUDDY, `export * from '../helper';`);
  writeFileSync(join(folder, 'exercises', 'helper.ts'), referenceOf('buddy'));
  writeFileSync(
    join(folder, 'exercises', 'buddy', 'mine.test.ts'),
    /```ts\n([^]*?)```/.exec(read(folder, 'README.md'))?.[1] ?? '',
  );
  expect(node(join(KIT_ROOT, 'node_modules', 'typescript', 'bin', 'tsc'), '-p', 'exercises')).toMatchObject({
    status: 0,
  });
  expect(jestThere('buddy')).toMatchObject({
    status: 0,
    output: expect.stringMatching(/Hidden checks remain[^]*2 passed, 2 total/),
  });
});

test('submit zips exactly what is graded, and warns of what is untouched', () => {
  expect(student('submit').stdout).toContain('kmalloc.ts is still the untouched starter');
  const zip = join(folder, 'submission.zip');
  expect(Object.keys(unzipSync(readFileSync(zip)))).toEqual([
    'exercises/buddy/buddy.ts',
    'exercises/helper.ts',
    'exercises/kmalloc/kmalloc.ts',
  ]);
  expect(graded(zip, '--course', course).results).toMatchObject({ score: 26, maxScore: 51 });
});

test('boot uses stand-ins for what is not written', () => {
  expect(student('boot').stdout).toMatch(
    /Your layers: buddy\.[^]*no rule was broken[^]*\/proc\/buddyinfo[^]*not written/,
  );
  expect(existsSync(join(folder, 'kmemlab-out', 'boot.html'))).toBe(true);
});

test.each([[[]], [['--poll']]])(
  'watch %j survives a rename, a syntax error and an endless loop',
  async (flags) => {
    writeFileSync(BUDDY, referenceOf('buddy'));
    const watch = spawn(process.execPath, ['grader/bin/student.cjs', 'watch', 'buddy', ...flags], {
      cwd: folder,
    });
    let screen = '';
    watch.stdout.on('data', (data) => (screen += data));
    const until = async (pattern: RegExp) => {
      for (let waited = 0; !pattern.test(screen) && waited < 1200; waited++) await sleep(50);
      expect(screen).toMatch(pattern);
      screen = '';
    };
    const save = (text: string) => {
      writeFileSync(`${BUDDY}~`, text);
      renameSync(`${BUDDY}~`, BUDDY);
    };
    try {
      await until(/Every public check of buddy passes[^]*\[q\] quit/);
      save('export function (');
      await until(/code\/compiles/);
      save(edited('buddy', 'let order = 0;', 'let order: string = 0; for (;;);'));
      await until(/Does a loop never end[^]*Type errors/);
      watch.stdin.write('h');
      await until(/Hint 1 of 3/);
      watch.stdin.write('q');
      expect(await new Promise((resolve) => watch.on('exit', resolve))).toBe(0);
    } finally {
      watch.kill();
    }
  },
);

test("a later week adds its exercises, and leaves the earlier ones and the student's work", () => {
  const work = read(BUDDY);
  writeFileSync(course, JSON.stringify({ formatVersion: 1, exercises: { zones: {} } }));
  expect(kmemlab('handout', folder, '--course', course).stdout).toMatch(
    /buddy, zones, kmalloc[^]*buddy\/buddy.ts/,
  );
  expect([
    read(BUDDY),
    ...['zones/zones.ts', 'kmalloc/kmalloc.ts'].map((path) => existsSync(join(folder, 'exercises', path))),
  ]).toEqual([work, true, true]);
  expect(read(folder, 'README.md')).toMatch(
    /buddy.*\| 26 \| 2027-03-01.*\n.*zones.*\| 25 \|.*\n.*kmalloc.*\| 25 \|/,
  );
  expect(read(folder, 'exercises', 'kmalloc', 'README.md')).toContain('Efficiency | 1 |');
  expect(student('hint', 'kmalloc').stdout).toContain('kmalloc, part 1');
});
