/**
 * Knows our reports in a folder that has no record of them: the first release kept none, and a CI artifact
 * leaves out hidden files. What cannot be checked by its content must be no newer than the file written after it.
 */
import { readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { asJson } from '../files/write';
import { outOf, type Results } from '../score/results';

/** Copying a folder gives its files new times, in no particular order. */
const SLACK_MS = 2000;

export function textOf(folder: string, path: string): string {
  try {
    return readFileSync(join(folder, path), 'utf8').replaceAll('\r\n', '\n');
  } catch {
    return '';
  }
}

/** Undefined unless the file is JSON, laid out just as we write it. */
export function ourJson<T>(folder: string, path: string): T | undefined {
  const text = textOf(folder, path);
  try {
    const value = JSON.parse(text) as T;
    return asJson(value) === text ? value : undefined;
  } catch {
    return undefined;
  }
}

export function isNoNewer(folder: string, path: string, ...others: string[]): boolean {
  const time = (file: string): number =>
    statSync(join(folder, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return time(path) > 0 && time(path) <= Math.max(...others.map(time)) + SLACK_MS;
}

export const looksLikeOurPage = (html: string): boolean =>
  /^\s*<!doctype html>\n[^]{0,300}content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-/.test(
    html,
  ) && html.trimEnd().endsWith('</script>\n</body>\n</html>');

/** `report.html` and `results.json` in `folder/subfolder`, as far as they are ours and unchanged. */
export function unrecordedReports(folder: string, subfolder: string): string[] {
  const [page, file] = ['report.html', 'results.json'].map((name) => posix.join(subfolder, name));
  const results = ourJson<Results>(folder, file);
  if (results?.schemaVersion !== 1 || !Array.isArray(results.exercises)) return [];
  const html = textOf(folder, page);
  const isPage = looksLikeOurPage(html) && isNoNewer(folder, page, file);
  const earned = results.exercises.reduce((sum, { score }) => sum + score, 0);
  const addsUp = Math.abs(earned * (1 - (results.late?.percent ?? 0) / 100) - results.score) < 0.011;
  const agree = html.includes(`: ${outOf(results)}</title>`) && html.includes(`<h1>${results.score} of`);
  return [...(addsUp || agree ? [file] : []), ...(isPage && (agree || !addsUp) ? [page] : [])];
}
