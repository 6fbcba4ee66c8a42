/** How closely running a statement goes with failing (spectrum-based fault localisation, by Ochiai's measure). */
import type { Sample } from './samples';

export interface Spectrum {
  /** From 0 to 1, over whole scenarios. */
  byScenario: number;
  /** The same over single calls, of which the last that acts in a failing scenario counts as failing. */
  byCall: number;
  /** Whether no scenario that passes runs it. */
  isOnlyFailing: boolean;
  /** Whether that last call runs it, in the scenario that is being explained. */
  isInLastCall: boolean;
}

function ochiai(statement: number, failing: Set<number>[], passing: Set<number>[]): number {
  const [failed, passed] = [failing, passing].map((runs) => runs.filter((ran) => ran.has(statement)).length);
  return failed === 0 ? 0 : failed / Math.sqrt(failing.length * (failed + passed));
}

const whole = ({ ran }: Sample): Set<number> => new Set(ran.flatMap((each) => [...each]));

/** By statement that `own` runs. `looks` are the calls that change nothing, and only show what an earlier one did. */
export function spectrumOf(own: Sample, others: Sample[], looks: string[]): Map<number, Spectrum> {
  const lastCall = ({ scenario: { calls }, ran }: Sample): Set<number> =>
    new Set([...ran[calls.findLastIndex(({ op }) => !looks.includes(op)) + 1], ...ran[ran.length - 1]]);
  const failing = [own, ...others.filter(({ rule }) => rule)];
  const passing = others.filter(({ rule }) => !rule);
  const [failingWholes, passingWholes] = [failing.map(whole), passing.map(whole)];
  const [failingCalls, passingCalls] = [failing.map(lastCall), passing.flatMap(({ ran }) => ran)];
  return new Map(
    [...failingWholes[0]].map((statement) => [
      statement,
      {
        byScenario: ochiai(statement, failingWholes, passingWholes),
        byCall: ochiai(statement, failingCalls, passingCalls),
        isOnlyFailing: passing.length > 0 && !passingWholes.some((ran) => ran.has(statement)),
        isInLastCall: failingCalls[0].has(statement),
      },
    ]),
  );
}
