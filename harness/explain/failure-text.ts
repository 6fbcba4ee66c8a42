/** A Failure in 80 columns. Only a long replay command is wider, because a broken one could not be pasted. */
import type { SourceLocation } from '../sandbox/engine';
import { type Failure, isSameLine, type Replay, type Step } from './failure';
import { figureLines } from './figure-text';
import { type Paint, WIDTH, wrap } from './plain-text';

const MAX_CALL_LINES = 12;
const MAX_PRINT_LINES = 12;

export const replayCommand = ({ token }: Replay): string => `npm run replay -- ${token}`;

/** Joins groups of lines with an empty line between them. */
export const paragraphs = (...groups: (string[] | undefined | false | '')[]): string[] =>
  groups.flatMap((group) => (group && group.length > 0 ? ['', ...group] : [])).slice(1);

function keepEnds(lines: string[], max: number, gap: string): string[] {
  const head = Math.floor(max / 3);
  return lines.length > max ? lines.toSpliced(head, lines.length - max + 1, gap) : lines;
}

export function stepLines(steps: Step[]): string[] {
  const labelWidth = Math.max(...steps.map(({ label }) => label.length));
  const callWidth = Math.min(44, Math.max(...steps.map(({ call }) => call.length)));
  return steps.flatMap(({ label, call, result }) => {
    const [first, ...rest] = wrap(
      result ? `${call.padEnd(callWidth)}  -> ${result}` : call,
      ' '.repeat(labelWidth + 6),
      WIDTH,
    );
    return [`    ${label.padStart(labelWidth)}${first.slice(labelWidth + 4)}`, ...rest];
  });
}

export function printLines(prints: string, max = MAX_PRINT_LINES): string[] {
  return ['  Your code printed:', ...keepEnds(wrap(prints.trimEnd(), '  | '), max, '  | ...')];
}

export const figuresOf = ({ figures }: Step, paint: Paint): string[] =>
  paragraphs(...figures.map((figure) => figureLines(figure, paint)));

function replayLines({ machine, steps }: Replay, paint: Paint): string[] {
  const calls = steps.slice(1);
  const story =
    calls.length === 0
      ? wrap(`While starting up on ${machine}.`, '  ')
      : [...wrap(`On ${machine}:`, '  '), ...keepEnds(stepLines(calls), MAX_CALL_LINES, '    ...')];
  return paragraphs(story, figuresOf(steps[steps.length - 1], paint));
}

const sourceLines = ({ file, line, text }: SourceLocation): string[] =>
  wrap(`${file}:${line}:  ${text}`, '    ');

/** What went wrong and which rule that breaks, without the calls. */
export function verdictLines(
  { rule, message, misconception, location, suspects = [] }: Failure,
  paint: Paint,
): string[] {
  return paragraphs(
    [
      ...(message ? wrap(message, '  ').map(paint.bold) : []),
      ...(location && !isSameLine(location, suspects[0]) ? sourceLines(location) : []),
      ...(misconception ? wrap(`Likely cause: ${misconception.name}.\n${misconception.question}`, '  ') : []),
    ],
    suspects.length > 0 && [
      '  Where to look, the likeliest first:',
      ...suspects.flatMap((suspect) => [
        ...sourceLines(suspect),
        ...wrap(suspect.evidence, '      ').map(paint.dim),
      ]),
    ],
    [...wrap(`Rule ${rule.id}: ${rule.text}`, '  '), ...wrap(rule.handout, '  ').map(paint.dim)],
  );
}

export function failureLines(failure: Failure, paint: Paint): string[] {
  const { replay } = failure;
  return paragraphs(replay && replayLines(replay, paint), replay?.prints && printLines(replay.prints), [
    ...verdictLines(failure, paint),
    ...(replay ? [`  ${replayCommand(replay)}`] : []),
  ]);
}
