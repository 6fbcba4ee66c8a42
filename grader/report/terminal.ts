/** The result record as text, in 80 columns. */
import { isBlank } from '../../harness/explain/failure';
import { failureLines, paragraphs, printLines } from '../../harness/explain/failure-text';
import { oneLine, type Paint, WIDTH, wrap } from '../../harness/explain/plain-text';
import type { TypeProblem } from '../run/type-checker';
import { type Cause, checksFailingFor, type ExerciseResult, outOf, type Results } from '../score/results';
import { sumOf } from '../score/score';
import { lateText } from '../score/settle';

/** More than this is rarely read, and is in the report. */
const CAUSES_TOLD_IN_FULL = 3;
const CHECKS_NAMED = 3;

/** `left` and `right` at the two ends of a line. What does not fit goes on the next. */
function spread(left: string, right: string): string[] {
  const [first, ...rest] = wrap(left, '', WIDTH - right.length - 2);
  return [first.padEnd(WIDTH - right.length - 1) + right, ...rest.map((line) => `  ${line}`)];
}

/** The explanation of a cause, whatever the course lets it say. */
export function causeLines(cause: Cause, paint: Paint): string[] {
  return [...failureLines(cause, paint), ...(cause.hint ? wrap(`Hint: ${cause.hint}`, '  ') : [])];
}

export function causeBlock(exercise: ExerciseResult, index: number, paint: Paint, isBrief = false): string[] {
  const cause = exercise.causes[index];
  const [first, ...others] = checksFailingFor(exercise, index);
  const heading = spread(`✗ ${exercise.id} › ${first.title}`, outOf(sumOf([first, ...others]))).map(
    paint.bad,
  );
  if (isBrief)
    return [
      ...heading,
      ...wrap(
        isBlank(cause)
          ? (cause.message ?? cause.rule.text)
          : `${cause.rule.id}: ${cause.message ?? cause.rule.text}`,
        '  ',
      ),
    ];
  const named = others.slice(0, CHECKS_NAMED).map(({ title }) => `also: ${title}`);
  if (others.length > CHECKS_NAMED)
    named.push(`and ${others.length - CHECKS_NAMED} more, for the same cause`);
  const prints = !cause.replay?.prints && first.prints;
  return paragraphs(
    [...heading, ...named.flatMap((line) => wrap(line, '  ').map(paint.dim))],
    prints && printLines(prints),
    causeLines(cause, paint),
  );
}

function exerciseLines(exercise: ExerciseResult, paint: Paint): string[] {
  let told = 0;
  const firstBlank = exercise.causes.findIndex(isBlank);
  const blocks = exercise.causes.map((cause, i) =>
    isBlank(cause)
      ? i === firstBlank && causeBlock(exercise, i, paint, true)
      : causeBlock(exercise, i, paint, ++told > CAUSES_TOLD_IN_FULL),
  );
  const unexplained = exercise.checks.filter(
    ({ status, cause }) => status !== 'passed' && cause === undefined,
  );
  return paragraphs(
    ...blocks,
    unexplained.flatMap((check) => spread(`✗ ${exercise.id} › ${check.title}`, outOf(check)).map(paint.bad)),
  );
}

export function typeErrorLines(problems: TypeProblem[], max = 5): string[] {
  if (problems.length === 0) return [];
  const lines = problems
    .slice(0, max)
    .flatMap(({ file, line, message }) => wrap(`${file}:${line}: ${message}`, '  '));
  return [
    'Type errors (they cost nothing, but often point at a bug):',
    ...lines,
    ...(problems.length > max ? [`  and ${problems.length - max} more`] : []),
  ];
}

export const lateNote = ({ late }: Results): string | undefined => late && lateText(late, late.scoreBefore);

export const adviceNotes = (exercises: ExerciseResult[]): string[] =>
  exercises.flatMap(({ advice = [] }) =>
    advice.map(({ id, text }) => `Advice, which costs nothing in this course (${id}): ${text}`),
  );

export function scoreLines(results: Results, paint: Paint): string[] {
  const rows = results.exercises.flatMap((exercise) => {
    const lost = exercise.parts.filter(({ score, maxScore }) => score < maxScore);
    const isFull = lost.length === 0;
    const where =
      isFull || exercise.score === 0
        ? ''
        : `  lost points in part ${lost.map(({ number }) => number).join(', ')}`;
    return (
      (isFull ? paint.good : paint.bad)(
        `${isFull ? '✓' : '✗'} ${exercise.id.padEnd(10)}${outOf(exercise).padStart(11)}`,
      ) + where
    );
  });
  return [
    ...rows,
    ...[
      results.steps?.slice(1).map(({ text }) => text) ?? lateNote(results) ?? [],
      ...results.notes,
      ...adviceNotes(results.exercises),
    ]
      .flat()
      .flatMap((note) => wrap(note)),
    paint.bold(`Score: ${outOf(results)}`),
  ];
}

export function terminalReport(results: Results, paint: Paint): string {
  const failures = paragraphs(...results.exercises.map((exercise) => exerciseLines(exercise, paint)));
  const lead = `${oneLine(results.course)}: in each exercise, fix the first failure first.`;
  const lines = paragraphs(
    failures.length > 0 && wrap(lead),
    failures,
    typeErrorLines(results.run.typeErrors),
    scoreLines(results, paint),
  );
  return `${lines.join('\n')}\n`;
}
