/** Points a failure into the student's own code. */
import { play } from '../../referee/play';
import type { Violation } from '../../referee/rulebook';
import type { Program } from '../../sandbox/engine';
import type { Scenario } from '../../scenario/scenario';
import type { Failure, Replay } from '../failure';
import { isComplete } from './experiments';
import { investigate, lensOn } from './investigate';
import { withListing } from './listing';
import { candidatesIn, suspectsIn } from './suspects';

/** These are about the whole of the code, or already say all that there is to say. */
const UNPLACED = ['code/finished', 'code/growth', 'code/memory'];

export const canBePlaced = ({ rule }: Violation): boolean => !UNPLACED.includes(rule);

export interface Placed {
  failure: Failure;
  /** Whether the same mistake is taken to be behind another failing scenario. */
  explains(other: Scenario): boolean;
}

/** `scenario` is the one that the failure's replay tells. */
export function place(program: Program, failure: Failure, scenario: Scenario, violation: Violation): Placed {
  const findings = canBePlaced(violation) ? investigate(program, scenario, violation) : undefined;
  if (!findings) return { failure, explains: () => false };
  const { outline, ran, cures, runBy } = findings;
  const complete = cures.filter(isComplete);
  const likeliest = candidatesIn(findings)
    .slice(0, 3)
    .map(({ clue }) => clue.statement);
  return {
    failure: {
      ...failure,
      suspects: suspectsIn(findings),
      ...(failure.replay && { replay: withListing(failure.replay, outline, ran) }),
    },
    // With a cure, that is an experiment. Without one, calls that run the suspects cannot be told apart from these.
    explains: (other) =>
      complete.length > 0
        ? complete.some((cure) => !play(cure.program, other).failure)
        : runBy(other).some((statement) => likeliest.includes(statement)),
  };
}

/** A replay in which nothing fails, with the lines that each call ran. */
export function listed(program: Program, scenario: Scenario, replay: Replay): Replay {
  const lens = lensOn(program);
  return lens ? withListing(replay, lens.outline, lens.trace(scenario).ran) : replay;
}
