/** Tries small edits of the student's own code, to see where one makes the failure go away. */
import { play } from '../../referee/play';
import type { Program, SourceLocation } from '../../sandbox/engine';
import type { Scenario } from '../../scenario/scenario';
import { applied, editsOf } from './edits';
import type { Outline, Statement } from './outline';
import { costOf, type Sample } from './samples';

/** An edit with which the failing calls pass. */
export interface Cure {
  statement: Statement;
  location: SourceLocation;
  program: Program;
  /** Of the other failing samples, the share that pass with it. */
  mends: number;
  /** Of the passing samples, the share that were played before one failed. */
  keeps: number;
}

export interface Experiment {
  outline: Outline;
  variant: (code: string) => Program;
  failing: Scenario;
  samples: Sample[];
  /** In steps. */
  budget: number;
}

/** After a cure that leaves nothing wrong, only this share of the budget goes to looking for others. */
const AFTERWARDS = 0.15;
const MOST_FAILING = 6;

export const isComplete = ({ mends, keeps }: Cure): boolean => mends === 1 && keeps === 1;

/** `statements` come likeliest first. Unlikely edits of likely statements wait for likely edits of unlikely ones. */
export function curesAmong(statements: Statement[], experiment: Experiment): Cure[] {
  const { outline, variant, failing, samples, budget } = experiment;
  const queue = statements
    .flatMap((statement, rank) =>
      editsOf(outline, statement)
        .sort((a, b) => Number(!a.isCommon) - Number(!b.isCommon))
        .map((edit, n) => ({ statement, edit, turn: (rank + 4) * (edit.isCommon ? 1 : 2 + n / 4) })),
    )
    .sort((a, b) => a.turn - b.turn);
  const byCost = samples.toSorted((a, b) => a.cost - b.cost);
  const [passed, failed] = [
    byCost.filter(({ rule }) => !rule),
    byCost.filter(({ rule }) => rule).slice(-MOST_FAILING),
  ];
  const cures: Cure[] = [];
  let left = budget;
  for (const { statement, edit } of queue) {
    if (left <= 0) break;
    if (cures.some((cure) => cure.statement === statement && isComplete(cure))) continue;
    const program = variant(applied(outline.bundle.code, edit));
    const passes = ({ scenario }: Pick<Sample, 'scenario'>): boolean => {
      const played = play(program, scenario);
      left -= costOf(played);
      return !played.failure;
    };
    if (!passes({ scenario: failing })) continue;
    const broken = passed.findIndex((sample) => !passes(sample));
    // What has broken one sample tends to break the first that another edit is tried on.
    const keeps = broken < 0 ? 1 : broken / passed.length / 2;
    if (broken > 0) passed.unshift(...passed.splice(broken, 1));
    const mends = broken >= 0 ? 0 : failed.length === 0 ? 1 : failed.filter(passes).length / failed.length;
    const cure = {
      statement,
      location: outline.locationOf(edit.node) ?? statement.location,
      program,
      mends,
      keeps,
    };
    cures.push(cure);
    if (isComplete(cure)) left = Math.min(left, AFTERWARDS * budget);
  }
  return cures;
}
