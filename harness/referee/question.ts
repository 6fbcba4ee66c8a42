/** What an exercise can ask in a quiz. The answer comes from playing the calls. */
import type { Random } from '../machine/random';
import type { MachineSpec } from '../machine/spec';
import type { Value } from './moves';

export interface Question {
  machine: MachineSpec;
  calls: string;
  /** All that is needed, beside the calls and the code, to work it by hand. */
  given: string;
  ask: string;
  /** Whether the rules leave the answer to the design, so that the code must be read. */
  isOpen?: boolean;
  /** From what each call gave back. Left out, the last result as a replay shows it. */
  answer?(values: Value[]): string;
}

export type QuestionMaker = (random: Random) => Question;
