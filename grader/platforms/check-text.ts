/** What the formats that list checks one by one have in common. */
import { paragraphs, printLines } from '../../harness/explain/failure-text';
import { NO_PAINT, wrap } from '../../harness/explain/plain-text';
import { causeLines, scoreLines, typeErrorLines } from '../report/terminal';
import { type CheckResult, checksFailingFor, type ExerciseResult, type Results } from '../score/results';

export interface ListedCheck extends CheckResult {
  exercise: ExerciseResult;
  name: string;
  /** The explanation, for the first check that fails for a cause; a pointer to that check for the others. */
  text: string;
}

/** Keeps the start and the end of a text that has more than `bytes` bytes. */
export function fit(text: string, bytes: number): string {
  const whole = Buffer.from(text);
  if (whole.length <= bytes) return text;
  const gap = '\n[... cut to fit ...]\n';
  // A character that is cut in two becomes a replacement character, of three bytes.
  const half = Math.max(0, Math.floor((bytes - gap.length) / 2) - 9);
  return whole.subarray(0, half).toString() + gap + whole.subarray(whole.length - half).toString();
}

function textOf(exercise: ExerciseResult, check: CheckResult): string {
  const [first] = check.cause === undefined ? [] : checksFailingFor(exercise, check.cause);
  const why =
    check.cause === undefined
      ? []
      : first === check
        ? causeLines(exercise.causes[check.cause], NO_PAINT)
        : wrap(`The same cause as: ${first.title}.`, '  ');
  return paragraphs(why, check.prints && printLines(check.prints)).join('\n');
}

/** All checks, with texts that together stay within `bytes`. Only the longest are cut. */
export function listChecks(results: Results, bytes: number): ListedCheck[] {
  const checks = results.exercises.flatMap((exercise) =>
    exercise.checks.map((check) => ({
      ...check,
      exercise,
      name: `${exercise.id}: ${check.title}`,
      text: textOf(exercise, check),
    })),
  );
  const sizes = checks.map(({ text }) => Buffer.byteLength(text));
  let each = bytes;
  while (sizes.reduce((sum, size) => sum + Math.min(size, each), 0) > bytes) each = Math.floor(each * 0.8);
  return checks.map((check) => ({ ...check, text: fit(check.text, each) }));
}

export const summaryText = (results: Results): string =>
  fit(paragraphs(scoreLines(results, NO_PAINT), typeErrorLines(results.run.typeErrors)).join('\n'), 20_000);
