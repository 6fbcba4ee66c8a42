/** The part of the student's code that a replay runs, for a viewer to mark call by call. */
import { cut } from '../../sandbox/cut';
import type { SourceLocation } from '../../sandbox/engine';
import { linesOf } from '../../sandbox/locate';
import { byLine, type Replay } from '../failure';
import type { Outline } from './outline';

const [MOST_LINES, LONGEST_LINE] = [400, 160];

/** `ran` is what the boot ran, and then each call. */
export function withListing(replay: Replay, outline: Outline, ran: Set<number>[]): Replay {
  const statementsOf = (runs: Set<number>[]): Outline['statements'] =>
    runs.flatMap((each) => [...each].map((index) => outline.statements[index]));
  const shown = new Map<string, SourceLocation>();
  for (const owner of new Set(statementsOf(ran).flatMap(({ owner }) => owner ?? []))) {
    const { file, line: first } = owner.location;
    const lines = linesOf(outline.bundle, file);
    for (let line = first; line <= Math.min(outline.lastLineOf(owner), lines.length); line++)
      shown.set(`${file}:${line}`, { file, line, text: cut(lines[line - 1].trimEnd(), LONGEST_LINE) });
  }
  if (shown.size > MOST_LINES) return replay;
  const listing = [...shown.values()].sort(byLine);
  const steps = replay.steps.map((step) => {
    const [first, last = first] = step.label.split('-').map(Number);
    const run = new Set(
      statementsOf(ran.slice(first, last + 1)).map(({ location: { file, line } }) =>
        shown.get(`${file}:${line}`),
      ),
    );
    return { ...step, ran: listing.flatMap((line, i) => (run.has(line) ? i : [])) };
  });
  return { ...replay, steps, listing };
}
