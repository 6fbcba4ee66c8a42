import { programFrom } from '../fixtures/programs';
import { describeForGuest, layOut } from '../machine/layout';
import { profile } from '../machine/profiles';
import { DEFAULT_LIMITS, type Program } from './engine';

function run(program: Program, ...names: string[]) {
  const instance = program.start(() => undefined, DEFAULT_LIMITS);
  instance.load(describeForGuest(layOut(profile('toy'))));
  const results = names.map((name) => {
    const before = instance.steps;
    return { ...instance.call(name, []), steps: instance.steps - before };
  });
  instance.release();
  return results;
}

test('every start is fresh, and counts exactly the same steps', async () => {
  const program = await programFrom(
    `let calls = 0; export function f() { Array.prototype.seen = ++calls + ([].seen ?? 0); return [].seen + Math.random() + Date.now(); }`,
  );
  const first = run(program, 'f', 'f');
  run(await programFrom('export function f() { const a = []; for (;;) a.push([a.length]); }'), 'f');
  expect(run(program, 'f', 'f')).toEqual(first);
  expect(first[0]).not.toEqual(first[1]);
});

test('work inside a built-in is counted', async () => {
  const [, short, long] = run(
    await programFrom(`let a; export const make = () => void (a = Array.from({ length: 5000 }, (_, i) => i));
      export const short = () => a.indexOf(1); export const long = () => a.indexOf(4999);`),
    ...['make', 'short', 'long'],
  );
  expect(long.steps - short.steps).toBeGreaterThan(4900);
});

test.each(['i', 'i * 1024', 'BigInt(i) * 4096n', '0xffff888000000000n + BigInt(i * 16384)'])(
  'a large Set finds %s as fast as a small one',
  async (key) => {
    const code = (
      size: number,
    ) => `const key = (i) => ${key}; const set = new Set(Array.from({ length: ${size} }, (_, i) => key(i)));
    export function look() { for (let i = 0; i < 16; i++) set.has(key(i * ${size / 16})); }`;
    const [[small], [large]] = [
      run(await programFrom(code(16)), 'look'),
      run(await programFrom(code(4096)), 'look'),
    ];
    expect(large.steps).toBeLessThan(1.5 * small.steps);
  },
);

test('nothing of Node is in reach', async () => {
  const probe = `export const f = () => ['require', 'Buffer', 'fetch', 'WebAssembly', 'setTimeout', 'std', 'os', 'expect'].filter((name) => name in (function () {}).constructor('return this')()).length;`;
  expect(run(await programFrom(probe), 'f')).toMatchObject([{ value: 0 }]);
});

test('process is a stand-in with no environment and no way out', async () => {
  const probe = `export const f = () => Object.keys(process.env).length + ['exit', 'binding', 'mainModule', 'cwd'].filter((name) => name in process).length;`;
  expect(run(await programFrom(probe), 'f')).toMatchObject([{ value: 0 }]);
});
