/** From the evidence to at most three lines, each with the reason why it is named. */
import type { SourceLocation } from '../../sandbox/engine';
import { isSameLine, type Suspect } from '../failure';
import { type Cure, isComplete } from './experiments';
import type { Clue, Findings } from './investigate';

const MOST_SUSPECTS = 3;
/** A line that scores this much less than the best would only distract from it. */
const FAR_BEHIND = 2.8;
/** Fitted, by logistic regression, to the changed lines of 220 mistakes. A loop that never ends outweighs the rest. */
const WEIGHT = {
  spectrum: 2.5,
  onlyFailing: 2.3,
  cure: 2,
  keeps: 1.8,
  mends: 1.5,
  stop: 0.9,
  besideStop: 1,
  called: 1,
  loop: 20,
};

export interface Candidate {
  clue: Clue;
  location: SourceLocation;
  cure?: Cure;
  isStop: boolean;
  score: number;
}

/** Every line that the failing calls run, the likeliest first. */
export function candidatesIn({ clues, cures, stop, called, violation }: Findings): Candidate[] {
  const stopped = clues.find(({ statement }) => isSameLine(statement.location, stop))?.statement;
  const candidate = (clue: Clue, cure?: Cure): Candidate => {
    const location = cure?.location ?? clue.statement.location;
    const isStop = isSameLine(location, stop);
    const score =
      WEIGHT.spectrum * (clue.byScenario + clue.byCall) +
      (clue.isOnlyFailing ? WEIGHT.onlyFailing : 0) +
      (clue.statement.owner?.name === called ? WEIGHT.called : 0) +
      (cure ? WEIGHT.cure + WEIGHT.keeps * cure.keeps + WEIGHT.mends * cure.mends : 0) +
      (isStop ? (violation.rule === 'code/steps' ? WEIGHT.loop : WEIGHT.stop) : 0) +
      (stopped && stopped.owner === clue.statement.owner ? WEIGHT.besideStop : 0);
    return { clue, location, cure, isStop, score };
  };
  const all = clues
    .flatMap((clue) =>
      [undefined, ...cures.filter(({ statement }) => statement === clue.statement)].map((cure) =>
        candidate(clue, cure),
      ),
    )
    .sort((a, b) => b.score - a.score);
  return all.filter((each, i) => all.findIndex(({ location }) => isSameLine(location, each.location)) === i);
}

/** Each sentence reports what was observed, so it is true even of a line that is innocent. */
function evidenceFor({ clue, cure, isStop }: Candidate, { violation }: Findings): string | undefined {
  if (isStop && violation.rule === 'code/steps') return 'This is where the steps ran out.';
  if (cure && isComplete(cure))
    return 'A small change here makes the failure go away, and broke nothing else that was tried.';
  if (cure?.keeps === 1) return 'A small change here makes these calls pass, but others still fail.';
  if (isStop) return 'The failing call was stopped here.';
  if (clue.isOnlyFailing) return 'Of the calls that were tried, only failing ones reach this line.';
  if (cure)
    return 'This line decides whether these calls fail, though each change that was tried broke other calls.';
  return undefined;
}

export function suspectsIn(findings: Findings): Suspect[] {
  const suspects: Suspect[] = [];
  const named = new Set<unknown>();
  let hasNamedFunction = false;
  const [best, ...others] = candidatesIn(findings).slice(0, 2 * MOST_SUSPECTS);
  for (const candidate of best
    ? [best, ...others.filter(({ score }) => score > best.score - FAR_BEHIND)]
    : []) {
    const [evidence, { owner }] = [evidenceFor(candidate, findings), candidate.clue.statement];
    if (evidence) suspects.push({ ...candidate.location, evidence });
    else if (owner && !named.has(owner) && !hasNamedFunction)
      suspects.push({
        ...owner.location,
        evidence: `No one line stands out, but the failing calls lean on ${owner.name}. Is a step missing, or a value wrong?`,
      });
    hasNamedFunction ||= !evidence && !!owner && !named.has(owner);
    named.add(owner);
  }
  return suspects.slice(0, MOST_SUSPECTS);
}
