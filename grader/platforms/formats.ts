/** Where each format goes. The formats themselves are pure functions of the result record. */
import { appendFileSync } from 'node:fs';
import type { Output } from '../files/output';
import { asJson } from '../files/write';
import type { Results } from '../score/results';
import { autolab } from './autolab';
import { classroom50 } from './classroom50';
import { githubAnnotations, githubSummary } from './github';
import { gradescope } from './gradescope';
import { junit } from './gitlab';
import type { FormatName } from './names';
import { prairielearn } from './prairielearn';

export type { FormatName };

interface Format {
  file: string;
  render(results: Results): string;
  /** What the platform reads from the output. */
  print?(results: Results): string;
}

const FORMATS: Record<FormatName, Format> = {
  gradescope: { file: 'gradescope.json', render: (results) => asJson(gradescope(results)) },
  prairielearn: { file: 'prairielearn.json', render: (results) => asJson(prairielearn(results)) },
  classroom50: { file: 'classroom50.json', render: (results) => asJson(classroom50(results, process.env)) },
  autolab: { file: 'autolab.json', render: autolab, print: autolab },
  junit: { file: 'junit.xml', render: junit },
  github: { file: 'github.md', render: githubSummary, print: githubAnnotations },
};

export const fileOf = (name: FormatName): string => FORMATS[name].file;

export function writeFormat(name: FormatName, results: Results, output: Output): void {
  const { file, render, print } = FORMATS[name];
  const content = render(results);
  output.write(file, content);
  if (name === 'github' && process.env.GITHUB_STEP_SUMMARY)
    appendFileSync(process.env.GITHUB_STEP_SUMMARY, content);
  if (print) process.stdout.write(print(results));
}
