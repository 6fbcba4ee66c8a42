import type { Page } from 'playwright-core';
import { loadCourse } from '../../grader/course/course';
import { writeAtomically } from '../../grader/files/write';
import { launchChromium, paste, serve, verdictIn } from '../../grader/fixtures/browser';
import { webSite } from '../../grader/publish/web-site';
import { mistakesOf, referenceOf, withMistake } from '../../grader/verify/samples';
import { EXERCISES } from './make-class';

const [EDITS_AN_EXERCISE, PAUSE_MS] = [8, 2000];

export interface WebTimes {
  /** From the request for the page, with nothing cached. */
  toEditor: number;
  toFirstVerdict: number;
  edits: number[];
  /** While the map plays the longest workload. */
  framesPerSecond: number;
}

/** Measured inside the page, from the edit to the first picture that has its verdict. */
async function timeEdit(page: Page, text: string): Promise<number> {
  await page.evaluate(`window.took = new Promise((resolve) => {
    const bar = document.querySelector('#verdict');
    addEventListener('paste', () => {
      const started = performance.now();
      const look = () => requestAnimationFrame(() => (bar.ariaBusy === 'true' ? look() : resolve(performance.now() - started)));
      look();
    }, { capture: true, once: true });
  }); undefined`);
  await paste(page, text);
  return Number(await page.evaluate('window.took')) / 1000;
}

async function framesPerSecond(page: Page): Promise<number> {
  await page.getByRole('tab', { name: 'Memory' }).click();
  await page.locator('#workload').selectOption('tmpfs x86-64');
  await page.getByText('Run workload').click();
  await page.getByText('no rule was broken').waitFor({ timeout: 300_000 });
  await page.getByRole('button', { name: 'Play' }).click();
  return Number(
    await page.evaluate(`new Promise((resolve) => {
    let frames = 0;
    const count = () => (frames++, requestAnimationFrame(count));
    count();
    setTimeout(() => resolve(frames / 15), 15_000);
  })`),
  );
}

/** Each edit puts another known mistake into an exercise, and the last makes it right. */
export async function webTimes(folder: string): Promise<WebTimes> {
  for (const [path, content] of webSite(loadCourse()).files) writeAtomically(`${folder}/${path}`, content);
  const [host, browser] = await Promise.all([serve(folder), launchChromium()]);
  try {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    const started = performance.now();
    const since = (): number => (performance.now() - started) / 1000;
    const toEditor = await page
      .goto(host.url)
      .then(() => page.locator('.cm-content').waitFor())
      .then(since);
    const toFirstVerdict = await verdictIn(page).then(since);
    const edits: number[] = [];
    for (const id of EXERCISES) {
      await page.locator(`[data-turn-to=${id}]`).click();
      const reference = referenceOf(id);
      for (const text of [
        ...mistakesOf(id)
          .slice(1 - EDITS_AN_EXERCISE)
          .map((each) => withMistake(reference, each)),
        reference,
      ]) {
        await page.waitForTimeout(PAUSE_MS);
        edits.push(await timeEdit(page, text));
      }
    }
    return { toEditor, toFirstVerdict, edits, framesPerSecond: await framesPerSecond(page) };
  } finally {
    await browser.close();
    host.close();
  }
}
