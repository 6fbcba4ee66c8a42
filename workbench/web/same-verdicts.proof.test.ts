/** The site's worker against the terminal's Jest, on every program that we have. */
import type { Browser, Page } from 'playwright-core';
import { loadCourse, publicCourse } from '../../grader/course/course';
import { sourcePath } from '../../grader/course/site';
import { KIT_ROOT } from '../../grader/files/roots';
import { describeInChromium, launchChromium, serve } from '../../grader/fixtures/browser';
import { courseWith, folderWith, kmemlab, read } from '../../grader/fixtures/helpers';
import { starterOf } from '../../grader/intake/submission';
import { Pool } from '../../grader/run/pool';
import { designsOf, mistakesOf, referenceOf, withMistake } from '../../grader/verify/samples';
import { catalog } from '../../harness/catalog/catalog';
import { progressIn } from '../progress';
import { submissionIn } from './submission';

const path = courseWith({ edition: 2, exercises: Object.fromEntries(catalog().map(({ id }) => [id, {}])) });
const course = publicCourse(loadCourse(path));

/** Starts the worker as the page does. */
const START = `(async () => {
  const kit = document.scripts[0].src;
  const compile = async (name) => {
    const { body } = await fetch(new URL(name + '.wasm.bin', kit));
    return WebAssembly.compile(await new Response(body.pipeThrough(new DecompressionStream('gzip'))).arrayBuffer());
  };
  window.checker = Comlink.wrap(new Worker(new URL('checker.js', kit)));
  const site = JSON.parse(document.querySelector('[data-site]').dataset.site);
  await checker.start(site, { engine: await compile('engine'), esbuild: await compile('esbuild') });
})()`;

describeInChromium('the verdicts in a browser', () => {
  const pool = new Pool(1);
  let [browser, page, host] = [] as unknown as [Browser, Page, Awaited<ReturnType<typeof serve>>];

  beforeAll(async () => {
    const folder = folderWith();
    expect(kmemlab('bundle', 'web', '--course', path, '--out', folder).status).toBe(0);
    [browser, host] = await Promise.all([launchChromium(), serve(folder)]);
    host.refuses = /lab\.js/;
    page = await browser.newPage();
    await page.goto(host.url);
    await page.evaluate(`${read(KIT_ROOT, 'node_modules/comlink/dist/umd/comlink.js')}\n${START}`);
  });
  afterAll(() => (pool.close(), host.close(), browser.close()));

  /** Both whole results: statuses, shrunk calls, pictures, words and tokens. Returns the browser's. */
  async function expectSame(id: string, name: string, texts: Record<string, string>, wantsSuspects = false) {
    const exercise = course.exercises.find((each) => each.id === id) as (typeof course.exercises)[0];
    const files = exercise.runs.map((each) => [sourcePath(each), texts[each] ?? referenceOf(each)] as const);
    const [inBrowser, inTerminal] = await Promise.all([
      page.evaluate(
        `checker.check(new Map(${JSON.stringify(files)}), '${id}', ${wantsSuspects}).then(JSON.stringify)`,
      ),
      progressIn(
        exercise,
        course,
        submissionIn(new Map(files), exercise.runs),
        (job) => pool.run(job),
        !wantsSuspects,
      ),
    ]);
    const result = JSON.parse(String(inBrowser));
    expect({ name, ...result }).toEqual({ name, ...inTerminal });
    return result;
  }

  test.each(course.exercises)(
    '$id: the solutions, the starter and every known mistake',
    async ({ id, runs }) => {
      for (const { name, text } of [{ name: 'the reference', text: referenceOf(runs[0]) }, ...designsOf(id)])
        expect((await expectSame(id, name, { [runs[0]]: text })).causes).toEqual([]);
      expect(
        (await expectSame(id, 'the starter', Object.fromEntries(runs.map((each) => [each, starterOf(each)]))))
          .score,
      ).toBe(0);
      for (const [i, mistake] of mistakesOf(id).entries()) {
        const edited = mistake.in ?? id;
        await expectSame(id, mistake.name, { [edited]: withMistake(referenceOf(edited), mistake) }, i === 0);
      }
    },
  );

  test.each([
    [
      'recursion 750 deep',
      'const deep = (n: number): number => (n ? 1 + deep(n - 1) : 0); deep(750);',
      undefined,
    ],
    ['endless recursion', 'const deep = (n: number): number => 1 + deep(n + 1); deep(0);', 'code/stack'],
    ['a syntax error', 'let let;', 'code/compiles'],
    ["a reach for the worker's globals", '(0, eval)("postMessage")(1);', 'code/no-throw'],
  ])('%s', async (name, text, rule) => {
    const { causes } = await expectSame('buddy', name, { buddy: referenceOf('buddy') + text });
    expect(causes[0]?.rule.id).toBe(rule);
  });
});
