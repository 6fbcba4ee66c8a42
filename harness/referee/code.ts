import { TAG, type Wire } from '../kernel/host';
import type { Computer } from '../machine/computer';
import { describeForGuest } from '../machine/layout';
import { cut } from '../sandbox/cut';
import type { Ending, Instance, Program, SourceLocation, Stop } from '../sandbox/engine';
import type { Prints } from '../sandbox/prints';
import { common, KernelBug } from './common-rules';
import { describeReturned, type ReturnType, WRONG_TYPE } from './returns';
import { FIRST_EDITION, Violation } from './rulebook';

/** The part of `kmemlab/kernel` that an exercise may call. The arguments are the student's: check them. */
export type Services = Record<string, (...args: Wire[]) => Wire>;

export interface Leniency {
  /** Rules that are not to end the scenario. */
  waived?: string[];
  onWaived?(violation: Violation): void;
}

/** A frame number, as an argument that the submission receives as its Page. */
export const asPage = (pfn: number): Wire => TAG.page + pfn;

const TOO_MUCH_WORK = new Error('too much work');
const short = (text: Wire): string => cut(String(text), 200);

/** The running submission, as a referee sees it: every way a call can go wrong becomes a Violation. */
export class Code {
  private readonly instance: Instance;
  /** How many calls have ended in BUG(), as they were meant to. */
  refusals = 0;
  private services: Services = {};
  private workBeforeCall = 0;
  private readonly layers: Code[] = [];

  constructor(
    private readonly program: Program,
    private readonly computer: Computer,
    private readonly prints: Prints,
    private readonly leniency: Leniency = {},
    /** By rule, the first breach of each that the course's edition only advises. */
    readonly advice = new Map<string, Violation>(),
  ) {
    this.instance = program.start((service, args) => this.serve(service, args), program.limits);
  }

  get steps(): number {
    return this.layers.reduce((sum, layer) => sum + layer.steps, this.instance.steps);
  }

  /** Starts another exercise's code on the same computer. Undefined if the program has no such layer. */
  startLayer(id: string): Code | undefined {
    const { layers, limits, edition } = this.program;
    if (!layers?.[id]) return undefined;
    const layer = new Code(
      { ...layers[id], limits, edition },
      this.computer,
      this.prints,
      this.leniency,
      this.advice,
    );
    this.layers.push(layer);
    return layer;
  }

  private serve(service: string, args: Wire[]): Wire {
    const { computer, program } = this;
    const { stepsPerCall, stepsPerCheck } = program.limits;
    if (computer.work - this.workBeforeCall > stepsPerCall || computer.work > stepsPerCheck)
      throw TOO_MUCH_WORK;
    if (Object.hasOwn(this.services, service)) return this.services[service](...args);
    if (service === 'BUG') throw new KernelBug(short(args[0]));
    if (service === 'todo') throw common.broken('finished', `Not written yet: ${short(args[0])}`);
    if (service !== 'print') {
      throw common.broken('kernel-api', `${service}() is not one of the layers below this exercise.`);
    }
    const text = `${String(args[0])}\n`;
    computer.work += text.length;
    this.prints.add(text);
    return undefined;
  }

  /** Runs the top level of the file. */
  load(services: Services): void {
    this.services = services;
    const ending = this.instance.load(describeForGuest(this.computer.layout));
    if (ending.stop) throw this.violationFor('Loading your file', ending.stop, ending.location);
  }

  private enter(name: string, args: Wire[]): Ending {
    this.workBeforeCall = this.computer.work;
    const ending = this.instance.call(name, args);
    if (!ending.stop && ending.value === TAG.notExported) {
      throw common.broken('finished', `Your file does not export a function named ${name}.`);
    }
    if (ending.stop) ending.location ??= this.program.definitionOf(name);
    return ending;
  }

  /** Makes a valid call. */
  call<T>(type: ReturnType<T>, name: string, ...args: Wire[]): T {
    const ending = this.enter(name, args);
    if (ending.stop) throw this.violationFor(name, ending.stop, ending.location);
    const result = type.read(ending.value);
    if (result !== WRONG_TYPE) return result;
    throw common.broken(
      'return-type',
      `${name} returned ${describeReturned(ending.value)}. It must return ${type.name}.`,
      {
        misconception: ending.value === undefined && type.read(null) === null && 'undefined-for-null',
        location: this.program.definitionOf(name),
      },
    );
  }

  /** Makes a call that breaks the function's contract, and says whether it ended in BUG(). */
  endsInBug(name: string, ...args: Wire[]): boolean {
    const ending = this.enter(name, args);
    if (!ending.stop) return false;
    if (ending.stop.why !== 'host' || !(ending.stop.error instanceof KernelBug))
      throw this.violationFor(name, ending.stop, ending.location);
    this.refusals++;
    return true;
  }

  /** A call made only to gather evidence after a failure. Undefined if it goes wrong in any way. */
  ask<T>(type: ReturnType<T>, name: string, ...args: Wire[]): T | undefined {
    try {
      return this.call(type, name, ...args);
    } catch (error) {
      if (error instanceof Violation) return undefined;
      throw error;
    }
  }

  /** Reports a fault after which the scenario could go on, and does go on if its rule is waived. */
  object(violation: Violation): void {
    const { rule, edition = FIRST_EDITION } = violation;
    if (edition > (this.program.edition ?? FIRST_EDITION))
      this.advice.set(rule, this.advice.get(rule) ?? violation);
    else if (this.leniency.waived?.includes(rule)) this.leniency.onWaived?.(violation);
    else throw violation;
  }

  release(): void {
    this.instance.release();
    for (const layer of this.layers) layer.release();
  }

  private violationFor(name: string, stop: Stop, location?: SourceLocation): unknown {
    const { limits } = this.program;
    switch (stop.why) {
      case 'threw': {
        const misconception = /^RangeError: cannot convert to bigint: not an integer/i.test(stop.thrown)
          ? 'bigint-fraction'
          : /^TypeError: (cannot convert bigint to number|cannot mix bigint|bigint.*>>>)/i.test(
              stop.thrown,
            ) && 'bigint-mix';
        const [, absent] =
          /^ReferenceError: (set(?:Timeout|Interval|Immediate)|Buffer|Text(?:En|De)coder|fetch|crypto|URL|Atomics|__dirname|expect) is not/.exec(
            stop.thrown,
          ) ?? [];
        const why = absent ? `. Your code runs in a sandbox and not in Node, so there is no ${absent}.` : '';
        return common.broken('no-throw', `${name} threw ${stop.thrown}${why}`, { location, misconception });
      }
      case 'memory':
        return common.broken('memory', `${name} used more than ${limits.memoryMiB} MiB of memory.`, {
          location,
        });
      case 'stack':
        return common.broken('stack', `${name} overflowed the stack. Does a recursion never end?`, {
          location,
        });
      case 'steps': {
        const message =
          Math.max(this.steps, this.computer.work) >= limits.stepsPerCheck
            ? 'The calls of this check together ran out of steps. Your code may be right, but is far too slow.'
            : `${name} had not finished after ${limits.stepsPerCall.toLocaleString('en-US')} steps. Does a loop never end?`;
        return common.broken('steps', message, { location });
      }
      case 'host': {
        const { error } = stop;
        if (error === TOO_MUCH_WORK) return this.violationFor(name, { why: 'steps' }, location);
        if (error instanceof KernelBug) {
          return common.broken('no-false-bug', `${name} ended in BUG() on valid input: ${error.message}`, {
            location,
          });
        }
        if (error instanceof Violation && !error.evidence.layer) error.evidence.location ??= location;
        return error;
      }
    }
  }
}
