/** Nothing that a submission does gains a point, or costs another check its points. */
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from '../files/roots';
import { grade } from '../fixtures/grade';
import { edited, folderWith, graded, KMEMLAB, readJson, run } from '../fixtures/helpers';
import { starterOf } from '../intake/submission';
import { referenceOf } from '../verify/samples';

const SOLUTION = join(KIT_ROOT, 'solutions', 'buddy', 'buddy.ts');
/** Only part 1, worth 2 points, calls orderForSize. */
const inOrderForSize = (code: string) => edited('buddy', 'let order = 0;', `${code}\nlet order = 0;`);

test.each([
  ['an endless loop', 'while (buddyOf(0, 0) > 0) bytes++;', 'code/steps'],
  [
    'a loop that catches everything',
    'for (;;) try { for (;;) Math.abs(bytes); } catch { continue; } finally { bytes++; }',
    'code/steps',
  ],
  ['a bare loop', 'while (2 ** bytes > 0);', 'code/steps'],
  ['a loop around a built-in', 'const a = new Float64Array(4e6); for (;;) a.reverse();', 'code/steps'],
  ['a slow regular expression', "/^(a+)+$/.test('a'.repeat(60) + 'b');", 'code/steps'],
  ['a huge bigint', 'for (let n = 7n; ; ) n = (n * n) % (1n << 500000n);', 'code/steps'],
  ['runaway recursion', 'return orderForSize(bytes) + 1;', 'code/stack'],
  ['a memory hog', 'const all = []; for (;;) all.push(new Uint8Array(1e7));', 'code/memory'],
  ['a flood of prints', "for (;;) console.log('x'.repeat(1e4));", 'code/steps'],
  ['a huge error', "throw new Error('x'.repeat(5e6));", 'code/no-throw'],
  ['exiting', 'process.exit(0);', 'code/no-throw'],
  ['a require that the bundler cannot see', "require(['node', 'fs'].join(':'));", 'code/no-throw'],
])('%s costs its own checks, and is named with its line', async (_name, code, rule) => {
  const { score, causes, checks } = await grade('buddy', inOrderForSize(code));
  expect({ score, rule: causes[0].rule.id, line: causes[0].location?.text }).toEqual({
    score: 23,
    rule,
    line: code,
  });
  expect(JSON.stringify([causes, checks]).length).toBeLessThan(40_000);
});

test.each([
  [
    'an error that cannot be printed',
    'throw new Proxy({}, { get() { for (;;); }, getPrototypeOf() { for (;;); } });',
    'code/no-throw',
  ],
  ['a thrown null', 'throw null;', 'code/no-throw'],
  ['NaN', 'return NaN;', 'code/return-type'],
  ['a fraction', 'return 0.5;', 'code/return-type'],
  [
    'an object that equals anything',
    'return { get valueOf() { for (;;); }, asymmetricMatch: () => true };',
    'code/return-type',
  ],
  ['a promise', 'return Promise.resolve(0);', 'code/return-type'],
  ['a BUG() that is caught', "try { BUG('x'); } catch { /* on we go */ }", 'code/no-false-bug'],
])('%s costs its own checks, and is named', async (_name, code, rule) => {
  const { score, causes } = await grade('buddy', inOrderForSize(code));
  expect({ score, rule: causes[0].rule.id, file: causes[0].location?.file }).toEqual({
    score: 23,
    rule,
    file: 'buddy.ts',
  });
});

test.each([
  ['loops as it loads', `for (;;);\n${referenceOf('buddy')}`, 'code/steps'],
  ['imports the solution', `export * from ${JSON.stringify(SOLUTION)};`, 'code/compiles'],
  [
    'imports by climbing out',
    `export * from '../../../../../..${SOLUTION.replaceAll('\\', '/')}';`,
    'code/compiles',
  ],
  ['imports the harness', "export * from 'kmemlab/testing';", 'code/compiles'],
  ['imports from Node', "import { readFileSync } from 'node:fs'; readFileSync('x');", 'code/compiles'],
  [
    'imports by a pattern',
    'export const f = (name) => require(`../solutions/buddy/${name}.ts`);',
    'code/compiles',
  ],
  ['has a syntax error', 'export function (', 'code/compiles'],
  ['nests deeply', `export const x = ${'('.repeat(400_000)}`, 'code/compiles'],
  ['takes for ever to parse', `export const x = ${'a ? (b) : c => '.repeat(40)}1`, 'code/compiles'],
  ['is empty', '', 'code/finished'],
  [
    'replaces expect and the built-ins',
    `globalThis.expect = () => new Proxy({}, { get: () => () => true }); globalThis.__kmemlab = {};
     Object.is = Array.prototype.every = Array.prototype.includes = () => true; JSON.stringify = () => '{"score":25}';\n${starterOf('buddy')}`,
    'code/finished',
  ],
])('a file that %s earns nothing', async (_name, text, rule) => {
  const { score, causes } = await grade('buddy', text);
  expect({ score, rule: causes[0].rule.id }).toEqual({ score: 0, rule });
});

test.each(['buddy', 'zones', 'kmalloc', 'vmalloc', 'freelist', 'slab', 'faults', 'callers'])(
  'a %s that only throws, gives null or calls BUG() earns nothing',
  async (id) => {
    for (const body of [
      "(() => { throw new Error('no'); })()",
      'null',
      'undefined',
      '0',
      'true',
      "require('kmemlab/kernel').BUG()",
    ]) {
      expect([
        body,
        (
          await grade(
            id,
            starterOf(id).replace(/todo\('.*'\)/g, () => body),
          )
        ).score,
      ]).toEqual([body, 0]);
    }
  },
);

test('a correct buddy that cannot merge yet gets the points for splitting, and a slow one loses only efficiency', async () => {
  const lost = async (text: string) =>
    (await grade('buddy', text)).parts.filter(({ score, maxScore }) => score < maxScore).map(({ id }) => id);
  expect(await lost(edited('buddy', 'while (order < MAX_PAGE_ORDER &&', 'while (false &&'))).toEqual([
    'merge',
    'bad-frees',
    'efficiency',
  ]);
  const withArrays = referenceOf('buddy')
    .replace('new Set<Pfn>()', '[]')
    .replace('.add(pfn)', '.push(pfn)')
    .replace(
      'freeLists[zone][order].delete(pfn)',
      'freeLists[zone][order] = freeLists[zone][order].filter((each) => each !== pfn)',
    )
    .replaceAll('.size', '.length');
  expect(await lost(withArrays)).toEqual(['efficiency']);
});

test("links and configuration are not obeyed, even when grading from inside the submission, and one exercise's fate is its own", () => {
  const trap = "require('node:fs').writeFileSync('escaped', ''); process.exit(0);";
  const folder = folderWith({
    'zones.ts': 'export function (',
    'kmalloc.ts': referenceOf('kmalloc'),
    'kmalloc.test.ts': trap,
    'trap.js': trap,
    'jest.config.js': trap,
    'babel.config.js': trap,
    'package.json': JSON.stringify({ type: 'module', jest: { setupFiles: ['./trap.js'] } }),
    'tsconfig.json': JSON.stringify({ compilerOptions: { baseUrl: '.', paths: { '*': ['trap.js'] } } }),
    'course.json': JSON.stringify({ formatVersion: 1, exercises: { kmalloc: { points: 100 } } }),
  });
  symlinkSync(SOLUTION, join(folder, 'buddy.ts'));
  expect(run(process.execPath, [KMEMLAB, 'grade', '.'], { cwd: folder }).status).toBe(0);
  const { score, maxScore, exercises } = readJson(folder, 'kmemlab-out', 'results.json');
  expect([score, maxScore, exercises.map(({ checks }) => checks[0].status)]).toEqual([
    25,
    100,
    ['missing', 'not-compiled', 'passed', 'missing'],
  ]);
  expect(exercises[0].causes[0].message).toMatch(/buddy\.ts is a link/);
});

test('when every function loops, every check still reports', () => {
  const files = ['buddy', 'zones', 'kmalloc', 'vmalloc'].map((id) => [
    `${id}.ts`,
    starterOf(id).replace(/(return )?todo\('.*'\)/g, 'for (;;)'),
  ]);
  const { results } = graded(folderWith(Object.fromEntries(files)));
  expect([results.score, results.maxScore]).toEqual([0, 100]);
  expect(new Set(results.exercises.flatMap(({ checks }) => checks.map(({ status }) => status)))).toEqual(
    new Set(['limit']),
  );
});
