import { basename, dirname } from 'node:path';
import { Output } from '../files/output';
import { asJson } from '../files/write';
import { hashOf } from '../files/written';
import type { Results } from '../score/results';
import { htmlReport } from './html';
import { looksLikeOurPage, textOf } from './unrecorded';

export const REPORT_FILES = ['report.html', 'results.json'];

export const reportFiles = (results: Results): [string, string][] => [
  ['report.html', htmlReport(results)],
  ['results.json', asJson(results)],
];

const sealed = (html: string): string => `${html}<!-- kmemlab page 1 ${hashOf(html)} -->\n`;

function isUnchanged(page: string): boolean {
  const html = page.replace(/<!-- kmemlab page 1 \w+ -->\n$/, '');
  // The first release did not seal its pages.
  return html === page ? looksLikeOurPage(page) : sealed(html) === page;
}

/**
 * Claims a page that stands alone, and returns what writes it. Its record is its own last line, so that
 * nothing else appears in the user's folder.
 */
export function claimPage(path: string): (html: string) => void {
  const name = basename(path);
  const output = new Output(dirname(path), {
    record: null,
    adopt: (folder) => (isUnchanged(textOf(folder, name)) ? [name] : []),
  });
  output.claim([name]);
  return (html) => void output.write(name, sealed(html));
}
