/** `kmemlab/testing`: what the author of a Jest suite needs. docs/suites.md is its manual. */
import type { Random } from '../machine/random';
import type { MachineSpec } from '../machine/spec';
import type { Value } from '../referee/exercise';
import { BRIDGE, type Bridge, type Calls, type CheckBody, type Setup } from './bridge';

export type { Random } from '../machine/random';
export type { MachineSpec } from '../machine/spec';
export type { Script } from '../scenario/script';

export interface ExerciseUnderTest {
  /** A Jest test that is graded. A manifest or course.json must declare its id. */
  check(id: string, body: CheckBody): void;
  /**
   * Starts the code afresh on a machine and makes the calls under the referee, which throws if a rule is
   * broken. Returns what each call gave back; a Page comes back as its frame number.
   */
  play(machine: MachineSpec, calls: Calls): Value[];
  /**
   * Plays both, and throws if the last `lastCalls` calls cost over three times as much in the large one. Several
   * numbers are phases, each judged alone. With `middle`, a search that constant work hides is found too.
   */
  playGrowth(small: Setup, large: Setup, lastCalls: number | number[], middle?: Setup): void;
  /** Plays generated calls of the check's part and those before it, until every situation of its part is reached. */
  explore(random: Random): void;
}

const bridge = (globalThis as { [BRIDGE]?: Bridge })[BRIDGE];
if (!bridge)
  throw new Error("'kmemlab/testing' works only under `npm test` in a handout, or under `kmemlab grade`.");
const lab: Bridge = bridge;

export const { awkwardMachine, machineWith, profile, recordedWorkload, script } = lab.tools;

/** Call it once, at the top of a suite. */
export function exercise(id: string): ExerciseUnderTest {
  beforeAll(() => lab.load(id));
  return {
    check(check, body) {
      const title = lab.titleOf(id, check);
      if (title === undefined) test.skip(check, () => undefined);
      else test(title, () => lab.runCheck(id, check, body));
    },
    play: (machine, calls) => lab.play(id, { machine, calls }),
    playGrowth: (smaller, large, lastCalls, middle) =>
      void lab.play(id, large, { smaller, middle, lastCalls }),
    explore: (random) => lab.explore(id, random),
  };
}
