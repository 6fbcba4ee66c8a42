import { isBlank } from '../../harness/feedback/failure';
import { inert, NO_PAINT } from '../../harness/feedback/plain-text';
import { causeBlock } from '../report/terminal';
import { checksFailingFor, outOf, type Results } from '../score/results';
import { fit, summaryText } from './check-text';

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
export function githubAnnotations({ exercises }: Results): string {
  return exercises
    .flatMap((exercise) => exercise.causes.map((cause, index) => ({ exercise, cause, index })))
    .sort((a, b) => a.index - b.index)
    .slice(0, MAX_ANNOTATIONS)
    .map(({ exercise, cause: { rule, location, message, misconception, hint }, index }) => {
      const properties = {
        file: location?.file ?? exercise.file,
        line: location?.line,
        title: `${rule.id}: ${checksFailingFor(exercise, index)[0].title}`,
      };
      const list = Object.entries(properties).flatMap(([key, value]) =>
        value === undefined ? [] : `${key}=${percentEncode(String(value), /[%\n:,]/g)}`,
      );
      return `::error ${list.join(',')}::${percentEncode([message, misconception?.question, rule.text, hint].filter(Boolean).join('\n'), /[%\n]/g)}\n`;
    })
    .join('');
}
