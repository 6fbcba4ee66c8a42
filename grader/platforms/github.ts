import { appendFileSync } from 'node:fs';
import { dirname, isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { isBlank } from '../../harness/explain/failure';
import { inert, NO_PAINT } from '../../harness/explain/plain-text';
import { merged } from '../files/file-map';
import { isInside } from '../files/paths';
import { causeBlock } from '../report/terminal';
import { checksFailingFor, outOf, type Results } from '../score/results';
import { fit, summaryText } from './check-text';
import { type Platform, SECRET, template } from './platform';

/** A step's summary is lost above 1 MiB. */
const TEXT_BYTES = 300_000;
const MAX_ANNOTATIONS = 10;

/** Inside a fence that is longer than any run of backticks in it, nothing is markup. */
function fenced(text: string): string {
  const fence = '`'.repeat(
    (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length + 1), 3),
  );
  return `${fence}text\n${text}\n${fence}`;
}

/** Markdown for the job summary. */
export function githubSummary(results: Results): string {
  const sections = results.exercises
    .filter(({ causes }) => causes.length > 0)
    .flatMap((exercise) => {
      const text = exercise.causes
        .map((cause, i) => causeBlock(exercise, i, NO_PAINT, isBlank(cause)).join('\n'))
        .join('\n\n');
      return [
        `### ${exercise.id}: ${outOf(exercise)}`,
        fenced(fit(text, Math.floor(TEXT_BYTES / results.exercises.length))),
      ];
    });
  return `${[`## Score: ${outOf(results)}`, fenced(summaryText(results)), ...sections].join('\n\n')}\n`;
}

const percentEncode = (text: string, special: RegExp): string =>
  inert(text).replace(
    special,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );

/** Workflow commands, one to a line. When there are too many, each exercise's first causes win. */
export function githubAnnotations({ exercises }: Results, folder = ''): string {
  return exercises
    .flatMap((exercise) => exercise.causes.map((cause, index) => ({ exercise, cause, index })))
    .sort((a, b) => a.index - b.index)
    .slice(0, MAX_ANNOTATIONS)
    .map(({ exercise, cause: { rule, location, suspects = [], message, misconception, hint }, index }) => {
      const place = suspects[0] ?? location;
      const where = suspects.map(({ file, line, evidence }) => `${file}:${line}: ${evidence}`);
      const file = place?.file ?? exercise.file;
      const properties = {
        file: file && posix.join(folder, file),
        line: place?.line,
        title: `${rule.id}: ${checksFailingFor(exercise, index)[0].title}`,
      };
      const list = Object.entries(properties).flatMap(([key, value]) =>
        value === undefined ? [] : `${key}=${percentEncode(String(value), /[%\n:,]/g)}`,
      );
      return `::error ${list.join(',')}::${percentEncode([message, misconception?.question, ...where, rule.text, hint].filter(Boolean).join('\n'), /[%\n]/g)}\n`;
    })
    .join('');
}

/** GitHub looks for an annotated file from the top of the repository, and not from what was graded. */
function folderInRepository(graded: string): string {
  const top = process.env.GITHUB_WORKSPACE ?? (isAbsolute(graded) ? undefined : '.');
  const folder = resolve(graded.endsWith('.ts') ? dirname(graded) : graded);
  return top !== undefined && isInside(folder, resolve(top))
    ? relative(top, folder).replaceAll(sep, '/')
    : '';
}

export const githubWorkflow = (course: string): [string, string] =>
  template('.github/workflows/grade.yml', 'github.yml', { course });

export const github: Platform = {
  format: {
    file: 'github.md',
    render: githubSummary,
    announce(results, graded) {
      if (process.env.GITHUB_STEP_SUMMARY)
        appendFileSync(process.env.GITHUB_STEP_SUMMARY, githubSummary(results));
      process.stdout.write(githubAnnotations(results, folderInRepository(graded)));
    },
  },

  bundle: async ({ forWorkflow }) => ({
    files: merged([githubWorkflow('course/course.json')], await forWorkflow()),
    advice: `Commit it to a private repository, add a folder or zip named submissions, and run the workflow "Grade the class". ${SECRET}`,
  }),
};
