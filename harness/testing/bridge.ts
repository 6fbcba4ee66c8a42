/**
 * Suites run in Jest's realm, and the harness outside it, where it is loaded once and runs at full speed.
 * The test environment joins the two through one global, which has this shape.
 */
import type { awkwardMachine } from '../machine/awkward';
import type { machineWith, profile } from '../machine/profiles';
import type { Random } from '../machine/random';
import type { MachineSpec } from '../machine/spec';
import type { recordedWorkload } from '../recordings/workload';
import type { Value } from '../referee/exercise';
import type { Script } from '../scenario/script';

export const BRIDGE = '__kmemlab';

/** Calls as text (`'a = kmalloc(64, GFP_KERNEL); kfree(a)'`), or a Script. */
export type Calls = string | Script;

export interface Setup {
  machine: MachineSpec;
  calls: Calls;
}

export interface Growth {
  smaller: Setup;
  middle?: Setup;
  lastCalls: number | number[];
}

export type CheckBody = (random: Random) => void | Promise<void>;

export interface Bridge {
  tools: {
    awkwardMachine: typeof awkwardMachine;
    machineWith: typeof machineWith;
    profile: typeof profile;
    recordedWorkload: typeof recordedWorkload;
    script(): Script;
  };
  /** The check's title, or undefined if this run leaves it out. */
  titleOf(exercise: string, check: string): string | undefined;
  load(exercise: string): Promise<void>;
  runCheck(exercise: string, check: string, body: CheckBody): Promise<void>;
  play(exercise: string, setup: Setup, growth?: Growth): Value[];
  explore(exercise: string, random: Random): void;
}
