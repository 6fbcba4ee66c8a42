/** The lab as a student uses it, in Chromium, from a static server under a sub-path. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Browser, BrowserContext, Page } from 'playwright-core';
import { filesUnder } from '../../grader/files/paths';
import {
  describeInChromium,
  launchChromium,
  paste,
  seriousFindings,
  serve,
  verdictIn,
} from '../../grader/fixtures/browser';
import {
  courseWith,
  folderWith,
  graded,
  install,
  kmemlab,
  NASTY,
  nastyKmalloc,
  read,
  readJson,
  run,
  SAMPLE,
  zipOf,
} from '../../grader/fixtures/helpers';
import { referenceOf } from '../../grader/verify/samples';

const SEED = 'a-seed-that-nobody-may-see';
const course = courseWith(
  {
    title: 'Lab <b>3</b>',
    seedFile: 'seed.txt',
    deadline: { due: '2027-03-01T23:59', timeZone: 'UTC', extensions: { 'ill-student': '2027-04-01T00:00' } },
    suites: [
      {
        file: 'own.ts',
        exercise: 'buddy',
        checks: [{ id: 'own-check', title: 'our own check', part: 'merge', points: 1 }],
      },
    ],
  },
  {
    'seed.txt': SEED,
    'own.ts':
      "import { exercise } from 'kmemlab/testing'; exercise('buddy').check('own-check', () => void 'ourOwnSuite');",
  },
);
const site = folderWith();
const publish = () => expect(kmemlab('bundle', 'web', '--course', course, '--out', site).status).toBe(0);

beforeAll(() => publish());

test('the site is at most 8 MB compressed, and holds no solution, hidden suite, seed or extension', () => {
  const files = filesUnder(site, '.').map((path) => [path, readFileSync(join(site, path))] as const);
  expect(files.reduce((sum, [, bytes]) => sum + gzipSync(bytes).length, 0)).toBeLessThan(8e6);
  const everything = files
    .map(([path, bytes]) => (path.endsWith('.bin') ? gunzipSync(bytes) : bytes).toString('latin1'))
    .join();
  expect(everything).toContain('orderForSize');
  // Minifying renames functions, so a message of the solution's and a hidden check's id stand for those.
  const message = 'a mapped page has no table';
  expect(referenceOf('vmalloc')).toContain(message);
  const hidden = [
    ...read(__dirname, '../../grader/suites/buddy.test.ts').matchAll(/\.check\(\s*'([\w-]+)'/g),
  ].map(([, id]) => `check("${id}"`);
  expect(hidden.length).toBeGreaterThan(5);
  const secrets = [
    SEED,
    'ill-student',
    'own-check',
    'ourOwnSuite',
    'isFreeBlock',
    'emptiedAndRefilled',
    message,
    ...hidden,
  ];
  const unescaped = everything.replaceAll('\\&quot;', '"');
  expect(unescaped).toMatch(/check\("[\w-]+"/);
  expect(secrets.filter((secret) => unescaped.includes(secret))).toEqual([]);
});

describeInChromium('the lab in a browser', () => {
  let [browser, host] = [] as unknown as [Browser, Awaited<ReturnType<typeof serve>>];
  let context: BrowserContext;
  let trouble: string[];

  beforeAll(async () => void ([browser, host] = await Promise.all([launchChromium(), serve(site)])));
  afterAll(() => (host.close(), browser.close()));
  beforeEach(async () => {
    [context, trouble] = [await browser.newContext({ viewport: { width: 1366, height: 768 } }), []];
    context.setDefaultTimeout(60_000);
    context.on('weberror', (error) => trouble.push(error.error().message));
    context.on(
      'request',
      (request) =>
        /^(blob|data):/.test(request.url()) ||
        request.url().startsWith(host.url) ||
        trouble.push(request.url()),
    );
    host.refuses = undefined;
  });
  afterEach(async () => {
    await context.close();
    expect(trouble).toEqual([]);
  });

  async function open(hash = '') {
    const page = await context.newPage();
    await page.goto(host.url + hash);
    return page;
  }

  const press = (page: Page, name: string) =>
    page.getByRole('button', { name, exact: true }).first().press('Enter');
  const showTab = (page: Page, name: string) => page.getByRole('tab', { name }).click();
  const sees = (page: Page, selector: string, hasText: string | RegExp) =>
    page.locator(selector, { hasText }).first().waitFor();
  const openFile = (page: Page, name: string, buffer: Buffer) =>
    page.locator('#opened').setInputFiles({ name, mimeType: 'application/zip', buffer });

  async function download(page: Page) {
    const [saved] = await Promise.all([
      page.waitForEvent('download'),
      press(page, 'Download submission.zip'),
    ]);
    const path = join(folderWith(), saved.suggestedFilename());
    await saved.saveAs(path);
    return path;
  }

  async function expectAccessible(page: Page) {
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme });
      expect(await seriousFindings(page)).toEqual([]);
    }
    expect(
      await page.evaluate('[document.documentElement.scrollWidth, document.documentElement.scrollHeight]'),
    ).toEqual([1366, 768]);
  }

  test('by keyboard: solve a part, break it, read the failure, reload, download, and be graded', async () => {
    const page = await open();
    expect(await verdictIn(page)).toContain('Next: part 1');
    expect(await page.innerText('h1')).toBe('Lab <b>3</b>');
    await expectAccessible(page);
    await page.locator('#verdict [data-line]').press('Enter');
    // The line wraps.
    for (const key of ['Shift+End', 'Shift+End']) await page.keyboard.press(key);
    await page.keyboard.type('return Math.max(0, Math.ceil(Math.log2(bytes / PAGE_SIZE)));');
    expect(await verdictIn(page)).toContain('Next: part 2');

    await page.keyboard.press('ArrowLeft');
    await page.keyboard.type(' + 1');
    expect(await verdictIn(page)).toContain('✗ a size gets the smallest order that holds it');
    await sees(page, '.mark-suspect', 'Math.log2');
    await page.keyboard.press('Escape');
    await page.keyboard.press('Tab');
    expect(await page.evaluate("!!document.activeElement.closest('#verdict')")).toBe(true);
    await press(page, 'See why');
    expect(await page.innerText('#cause')).toMatch(
      /orderForSize\(1\)[^]*Where to look[^]*buddy\.ts:29[^]*buddy\/order-for-size/,
    );
    await page.locator('.suspects [data-line]').first().press('Enter');
    await page.keyboard.type(')');
    expect(await verdictIn(page)).toContain('Does not compile');
    expect(await page.innerText('#cause')).toContain('Where to look');
    await page.keyboard.press('Backspace');
    await verdictIn(page);
    await press(page, 'Hint');
    expect(await page.innerText(':focus')).toContain('Hint 1 of');
    await expectAccessible(page);
    await page.getByRole('link', { name: 'Read it in the handout' }).press('Enter');
    expect(await page.innerText(':focus')).toBe('Part 1: From size to order');
    await page.goBack();
    await sees(page, '#cause', 'Where to look');

    await page.reload();
    expect(await verdictIn(page)).toContain('✗ a size gets');
    await press(page, 'See why');
    await page.locator('.suspects [data-line]').first().press('Enter');
    for (const key of ['End', 'End', ...Array(5).fill('Backspace')]) await page.keyboard.press(key);
    expect(await verdictIn(page)).toContain('Next: part 2');
    const { results } = graded(await download(page), '--exercise', 'buddy');
    expect([results.score, results.exercises[0].parts[0].score]).toEqual([2, 2]);
  });

  test('the download has the bytes of `npm run submit`, and opens again with its helpers', async () => {
    const files = {
      'exercises/buddy/buddy.ts': `import type { Note } from './notes';\n${referenceOf('buddy')}`,
      'exercises/buddy/notes.ts': "export type Note = 'é';\n",
    };
    const repository = folderWith();
    kmemlab('handout', repository, '--course', course);
    install(repository);
    for (const [path, text] of Object.entries(files)) writeFileSync(join(repository, path), text);
    expect(
      run(process.execPath, ['lab', 'submit'], { cwd: repository, env: { ...process.env, TZ: 'Asia/Tokyo' } })
        .status,
    ).toBe(0);
    const submitted = readFileSync(join(repository, 'submission.zip'));

    const page = await open();
    await paste(page, '// what was here before');
    await openFile(page, 'submission.zip', submitted);
    await sees(page, '#verdict', 'Every public check of buddy passes');
    expect(readFileSync(await download(page))).toEqual(submitted);
    expect(await page.innerText('#notice')).toContain('with buddy.ts, notes.ts,');
    await press(page, 'Earlier versions');
    await expectAccessible(page);
    await press(page, 'Go back to this');
    await sees(page, '.cm-content', 'what was here before');
  });

  test('the editor completes, imports, describes and finds type errors', async () => {
    const page = await open();
    await paste(page, "import { todo } from 'kmemlab/kernel';\nconst n: bigint = ");
    await page.keyboard.type('MAX_PAGE_O');
    await sees(page, '.cm-tooltip-autocomplete', 'MAX_PAGE_ORDER');
    await page.locator('.cm-completionLabel').first().click();
    await sees(page, '.cm-content', 'import { MAX_PAGE_ORDER, todo }');
    await sees(page, '.cm-lintRange-error', /^n$/);
    await page.keyboard.press('ArrowLeft');
    await page.keyboard.press('F1');
    await sees(page, '.description', /const MAX_PAGE_ORDER: number.*The largest order/);
    await sees(page, '.description p code', /^MAX_ORDER = 11$/);
    await page.keyboard.press('Escape');
    await page.locator('.description').waitFor({ state: 'detached' });
    await page.locator('.cm-content').getByText('todo').hover();
    await sees(page, '.description', 'function todo(');
  });

  test('an endless loop leaves the page alive, and the next edit gets its own verdict', async () => {
    const page = await open();
    await verdictIn(page);
    await paste(page, referenceOf('buddy').replace(/^export function.*\{$/gm, '$& for (;;);'));
    await page.waitForTimeout(400);
    await showTab(page, 'Quiz');
    await paste(page, referenceOf('buddy'));
    expect(await verdictIn(page)).toContain('Every public check of buddy passes');
  });

  test('calls, tokens, a workload and the quiz run on the code in the editor', async () => {
    const token = graded(SAMPLE, '--exercise', 'buddy').results.exercises[0].causes[0].replay.token;
    const page = await open();
    await openFile(
      page,
      'a.zip',
      zipOf({ 'buddy.ts': read(SAMPLE, 'buddy.ts'), 'vmalloc.ts': referenceOf('vmalloc') }),
    );
    await sees(page, '#notice', 'Opened buddy.ts, vmalloc.ts');
    await showTab(page, 'Memory');
    const runCalls = async (text: string) => (
      await page.fill('#calls', text),
      page.press('#calls', 'Control+Enter')
    );
    await runCalls('freeBlock(');
    await sees(page, '#memory-status', "Cannot read the call 'freeBlock('");
    // These calls break no rule that can be seen, but the map must not show a merge that the code did not make.
    await runCalls('a = allocBlock(ZONE_NORMAL, 0); freeBlock(a)');
    await sees(page, '#memory-output', 'were not merged');
    await runCalls(`npm run replay -- ${token}`);
    await sees(page, '#memory-output', 'Frames 8 and 10 head free buddies');
    await paste(page, referenceOf('buddy'));
    await sees(page, '#memory-output', 'No rule is broken');

    await page.selectOption('#calls-exercise', 'vmalloc');
    await page.selectOption('#calls-machine', 'toy');
    await paste(page, read(SAMPLE, 'buddy.ts'));
    await sees(page, '#memory-output', 'Frames 8 and 10 head free buddies');
    expect(await page.inputValue('#calls-exercise')).toBe('vmalloc');
    await paste(page, referenceOf('buddy'));
    await runCalls('const a = vmalloc(8192) -> 0xf77fe000\nvfree(a)');
    await sees(page, '.map .now', '2/2');
    await page.getByLabel('Frame or address').fill('0xf77ff008');
    await sees(page, '.inspector', 'not present in the pte table');
    await page.getByRole('slider').press('ArrowLeft');
    expect(await page.innerText('.inspector')).toMatch(/reaches frame \d+[^]*pgd[^]*pmd[^]*pte/);
    await expectAccessible(page);

    await press(page, 'Run workload');
    await sees(page, '#memory-output', /Your layers: buddy, vmalloc\.[^]*no rule was broken/);
    await press(page, 'Play');
    await sees(page, '.map .now', /^[12]?\d{4}\//);
    await press(page, 'Pause');

    await showTab(page, 'Quiz');
    await press(page, 'New questions');
    await page.getByLabel('Your prediction').fill('<i>7');
    await page.keyboard.press('Enter');
    expect(await page.innerText('#question')).toMatch(/1 of 5[^]*You said: <i>7\nYour code's answer: \S/);
    await expectAccessible(page);
  });

  test("an opened file's text, and a link's, stays text", async () => {
    const page = await open(`#replay=${encodeURIComponent(NASTY.replace('\ud800', ''))}`);
    await sees(page, '#memory-status', 'Cannot read the call');
    await press(page, 'kmalloc');
    await openFile(page, '<img src=x>.zip', zipOf({ '<img src=x>/kmalloc.ts': nastyKmalloc() }));
    await showTab(page, 'Checks');
    await sees(page, '#cause', '<script>window.hacked=1</script>');
    expect(
      await page.evaluate(
        '[window.hacked, document.querySelectorAll("img[src=x]").length, document.scripts.length]',
      ),
    ).toEqual([undefined, 0, 1]);
  });

  test('work survives a second tab, a newer site and the loss of the network', async () => {
    const [first, second] = [await open(), await open()];
    await paste(first, `// one\n${referenceOf('buddy')}`);
    await sees(second, '.cm-content', '// one');
    await second.locator('.cm-content').press('Control+Home');
    await second.keyboard.type('// two\n');
    await sees(first, '.cm-content', '// two');
    await second.close();
    await first.locator('#offline').waitFor();

    writeFileSync(course, JSON.stringify({ ...readJson(course), title: 'Week 2' }));
    publish();
    await first.reload();
    expect(await first.innerText('h1')).toBe('Week 2');
    await verdictIn(first);
    host.refuses = /./;
    await first.close();
    const offline = await open();
    expect(await verdictIn(offline)).toContain('Every public check of buddy passes');
    expect(await offline.innerText('.cm-content')).toMatch(/^\/\/ two\n\/\/ one/);
  });

  test("an exercise's tick survives a reload, until its file changes", async () => {
    const page = await open();
    const tick = page.locator('[data-turn-to="buddy"] span');
    await paste(page, referenceOf('buddy'));
    await sees(page, '#verdict', 'Every public check of buddy passes');
    await page.click('[data-turn-to="zones"]');
    await page.reload();
    expect(await tick.textContent()).toBe('✓');
    await openFile(page, 'buddy.ts', Buffer.from('export {};'));
    await sees(page, '#notice', 'Opened buddy.ts');
    await page.reload();
    expect(await tick.textContent()).toBe('');
  });

  test('with no storage and no workers, the page says so, and the handout, the editor and the download work', async () => {
    await context.addInitScript(
      "Object.defineProperty(window, 'localStorage', { get() { throw new DOMException('Denied'); } })",
    );
    host.refuses = /\.bin$/;
    const page = await open();
    await sees(page, '#not-saved', 'NOT being saved');
    await sees(page, '#handout', 'You write the allocator at the bottom of the kernel');
    await paste(page, referenceOf('buddy'));
    expect(await verdictIn(page)).toContain('That is no verdict on your code');
    expect(graded(await download(page), '--exercise', 'buddy').results.score).toBe(25);
    host.refuses = undefined;
    await press(page, 'Try again');
    expect(await verdictIn(page)).toContain('Every public check of buddy passes');
  });
});
