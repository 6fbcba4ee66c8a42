/** What `npm run watch` shows. Progress and keys come last, so that they stay in view in a short window. */
import type { RubricExercise } from '../grader/course/rubric';
import { causeBlock, typeErrorLines } from '../grader/report/terminal';
import type { TypeProblem } from '../grader/run/type-checker';
import type { ExerciseResult } from '../grader/score/results';
import { isBlank } from '../harness/explain/failure';
import { paragraphs } from '../harness/explain/failure-text';
import { wrap, type Paint } from '../harness/explain/plain-text';
import { hintLines } from './hint-text';
import { currentPart, MARKS, partsOf } from './parts';

export interface Screen {
  exercise: RubricExercise;
  result?: ExerciseResult;
  /** Why the checks could not run. */
  problem?: string;
  typeErrors: TypeProblem[];
  hintsShown: number;
  status: string;
}

function progressLines(result: ExerciseResult, paint: Paint): string[] {
  const colours = { hidden: paint.dim, passed: paint.good, unfinished: String, failed: paint.bad };
  const cells = partsOf(result).map(({ number, title, state, checks, passed }) => {
    const count = state === 'hidden' ? state : `${passed}/${checks.length}`;
    return colours[state](`${MARKS[state]} ${number} ${title} (${count})`.slice(0, 38).padEnd(38));
  });
  const half = Math.ceil(cells.length / 2);
  return [
    paint.bold(`${result.id}: public checks by part`),
    ...cells.slice(0, half).map((cell, i) => `  ${cell}${cells[half + i] ?? ''}`.trimEnd()),
  ];
}

const firstFailureLines = (result: ExerciseResult, paint: Paint): string[] => causeBlock(result, 0, paint);

/** A blank is the next thing to do, and not a failure. */
function nextStepLines(result: ExerciseResult, paint: Paint): string[] {
  const {
    id,
    title,
    parts,
    checks,
    causes: [{ message = '', location }],
  } = result;
  const part = parts.find((each) => each.id === currentPart(result)) ?? parts[0];
  const isFresh = checks.every(({ status }) => status === 'unfinished');
  return paragraphs(
    isFresh && [
      paint.bold(`Welcome to ${id}: ${title}`),
      ...wrap(
        'Leave this window open. Each time you save, it checks your code and shows the one thing to do next.',
      ),
    ],
    [
      paint.bold(`${isFresh ? 'First' : 'Next'}: part ${part.number}, ${part.title}`),
      ...wrap(`Read that part of exercises/${id}/README.md.`, '  '),
      ...wrap(location ? `Then replace the todo() at ${location.file}:${location.line}.` : message, '  '),
    ],
  );
}

export function screenLines(
  { exercise, result, problem, typeErrors, hintsShown, status }: Screen,
  paint: Paint,
): string[] {
  const part =
    result && (exercise.parts.find(({ id }) => id === currentPart(result)) ?? exercise.parts.at(-1));
  return paragraphs(
    problem && wrap(problem),
    result &&
      (result.causes.length > 0
        ? (isBlank(result.causes[0]) ? nextStepLines : firstFailureLines)(result, paint)
        : [paint.good(`✓ Every public check of ${result.id} passes. Hidden checks remain.`)]),
    part && hintsShown > 0 && [`Part ${part.number}: ${part.title}`, ...hintLines(part, hintsShown)],
    typeErrorLines(typeErrors, 3),
    [
      ...(result ? progressLines(result, paint) : []),
      paint.dim(`[h] hint  [r] run again  [n] next exercise  [q] quit    ${status}`),
    ],
  );
}
