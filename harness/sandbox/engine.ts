import type { Wire } from '../kernel/host';

export interface Bundle {
  code: string;
  sourceMap: string;
  /** The files that went in. */
  files: string[];
}

export interface Limits {
  /** Counted steps for one call into the submission. A step is about one basic operation. */
  stepsPerCall: number;
  /** Counted steps for all the calls of one check. */
  stepsPerCheck: number;
  memoryMiB: number;
}

export const DEFAULT_LIMITS: Limits = { stepsPerCall: 40_000_000, stepsPerCheck: 500_000_000, memoryMiB: 64 };

/** Serves a call from the submission into `kmemlab/kernel`. Whatever it throws ends the running call. */
export type Host = (service: string, args: Wire[]) => Wire;

export interface SourceLocation {
  file: string;
  line: number;
  /** That line of the submission, trimmed. */
  text: string;
}

/** How a call ended when it did not return. */
export type Stop =
  { why: 'threw'; thrown: string } | { why: 'steps' | 'memory' | 'stack' } | { why: 'host'; error: unknown };

export type Ending = { value: Wire; stop?: undefined } | { stop: Stop; location?: SourceLocation };

/** One fresh copy of a submission, with its own globals. */
export interface Instance {
  /** Runs the submission's top level against a machine, given as JSON. */
  load(machine: string): Ending;
  call(name: string, args: Wire[]): Ending;
  /** Counted steps so far. */
  readonly steps: number;
  /** Must be called when done: the engine reuses what the instance holds. */
  release(): void;
}

/** A compiled exercise, ready to be started any number of times. */
export interface Program {
  readonly limits: Limits;
  /** The edition of the rules that it is held to. Left out, the first. */
  readonly edition?: number;
  /** For an exercise that has no code of its own: the programs of the exercises that it runs, by id. */
  readonly layers?: Record<string, Program>;
  /** The compiled code, and a way to run a changed copy of it, for experiments that explain a failure. */
  readonly source?: { bundle: Bundle; run(code: string): Program };
  start(host: Host, limits: Limits): Instance;
  /** Where a function is declared, for a failure that has no line of its own. */
  definitionOf(name: string): SourceLocation | undefined;
}
