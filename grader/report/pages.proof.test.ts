/** Every page, in a real browser. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions } from 'playwright-core';
import { describeInChromium, launchChromium, seriousFindings } from '../fixtures/browser';
import {
  courseWith,
  fileWith,
  folderWith,
  graded,
  kmemlab,
  NASTY,
  nastyKmalloc,
  read,
  SAMPLE,
} from '../fixtures/helpers';
import { referenceOf } from '../verify/samples';

describeInChromium('the pages', () => {
  let browser: Browser;
  const pages: Record<string, string> = {};

  beforeAll(async () => {
    const out = folderWith();
    const work = folderWith({
      'buddy.ts': read(SAMPLE, 'buddy.ts'),
      'vmalloc.ts': read(SAMPLE, 'vmalloc.ts'),
      'kmalloc.ts': nastyKmalloc(),
    });
    const students = folderWith({
      'ada/kmalloc.ts': nastyKmalloc(),
      'b#b ?/kmalloc.ts': referenceOf('kmalloc'),
      'cy.zip': 'damaged',
    });
    const roster = fileWith('r.csv', `id,name\nada,"${NASTY.replace(/["\0\ud800]/g, '')}"\ndee,Dee\n`);
    kmemlab(
      'grade-class',
      students,
      '--out',
      out,
      '--roster',
      roster,
      '--course',
      courseWith({ exercises: { kmalloc: {} }, feedback: 'rule' }),
    );
    Object.assign(pages, {
      report: join(graded(work).out, 'report.html'),
      class: join(out, 'index.html'),
      replay: join(out, 'replay.html'),
      boot: join(out, 'boot.html'),
    });
    kmemlab(
      'replay',
      'buddy',
      'a = allocBlock(ZONE_NORMAL, 0); freeBlock(a)',
      '--solution',
      '--html',
      pages.replay,
    );
    kmemlab('boot', '--solution', '--html', pages.boot);
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function open(name: string, options: BrowserContextOptions = {}) {
    const page = await (await browser.newContext({ offline: true, ...options })).newPage();
    const trouble: string[] = [];
    page
      .on('console', (message) => trouble.push(message.text()))
      .on('pageerror', (error) => trouble.push(error.message));
    page.on('request', (request) => request.isNavigationRequest() || trouble.push(request.url()));
    await page.goto(pathToFileURL(pages[name]).href);
    expect(trouble).toEqual([]);
    return page;
  }

  describe.each(['report', 'class', 'replay', 'boot'])('the %s page', (name) => {
    test.each([
      ['light', 1100],
      ['dark', 360],
    ] as const)(
      'in %s at %d pixels fits the width and has no serious finding of axe',
      async (colorScheme, width) => {
        const page = await open(name, { colorScheme, viewport: { width, height: 800 } });
        await page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))");
        expect(await seriousFindings(page)).toEqual([]);
        expect(
          await page.evaluate(
            '[document.documentElement.scrollWidth, window.hacked, document.images.length, document.scripts.length]',
          ),
        ).toEqual([width, undefined, 0, 1]);
      },
    );
  });

  test('the viewer steps by mouse and by keyboard, and prints its last picture', async () => {
    const page = await open('report');
    const viewer = page.locator('.viewer').first();
    const now = async () => [
      await viewer.locator('[aria-current] code').innerText(),
      (await viewer.locator('.state:visible').innerText()).includes('yours'),
    ];
    expect(await now()).toEqual(['freeBlockCounts(ZONE_NORMAL)', true]);
    await viewer.getByText('Back').click();
    expect(await now()).toEqual(['freeBlock(a, 0)', false]);
    await page.keyboard.press('Home');
    await page.keyboard.press('ArrowRight');
    expect(await now()).toEqual(['a = allocBlock(ZONE_NORMAL, 0)', false]);
    await page.emulateMedia({ media: 'print' });
    expect((await now())[1]).toBe(true);
  });

  test("without scripts the report has its calls, its pictures and the student's text as text", async () => {
    const text = await (await open('report', { javaScriptEnabled: false })).innerText('main');
    for (const part of ['freeBlock(a, 0)', 'yours', 'Merging only once', '<script>window.hacked=1</script>'])
      expect(text).toContain(part);
    expect(text).not.toContain('Forward');
  });

  test("a replay's map and its calls move together, by a presenter's keys too", async () => {
    const page = await open('replay');
    const now = async () => [await page.innerText('.map .news'), await page.innerText('[aria-current] code')];
    await page.keyboard.press('PageDown');
    expect(await now()).toEqual([expect.stringContaining('split 4 times'), 'a = allocBlock(ZONE_NORMAL, 0)']);
    await page.locator('.calls li').last().click();
    expect(await now()).toEqual([expect.stringContaining('merged 4 times'), 'freeBlock(a)']);
    expect(await page.innerText('main')).not.toContain('export function');
  });

  test("a click on boot's map finds the frame under it", async () => {
    const page = await open('boot');
    await page.getByRole('img', { name: /^ZONE_DMA has/ }).click({ position: { x: 60, y: 1 } });
    expect(await page.innerText('.inspector')).toContain('Frame 256, in ZONE_DMA');
  });

  test('the class table sorts, and links each report', async () => {
    const page = await open('class');
    const ids = () => page.locator('[data-sortable] tbody th').allInnerTexts();
    await page.getByRole('button', { name: 'Score' }).click();
    expect(await ids()).toEqual(['cy', 'ada', 'b#b ?']);
    await page.getByRole('button', { name: 'Score' }).click();
    await page.locator('[data-sortable] tbody a').first().click();
    expect(await page.innerText('h1')).toBe('25 of 25 points');
  });
});
