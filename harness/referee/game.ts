/** One start of a submission on one machine, to which calls are made one at a time under the referee. */
import { Computer } from '../machine/computer';
import type { MachineSpec } from '../machine/spec';
import { type Witness } from '../machine/witness';
import type { Program } from '../sandbox/engine';
import { Prints } from '../sandbox/prints';
import { formatReference, parseReference, type Argument, type Call } from '../scenario/scenario';
import { Code, type Leniency } from './code';
import { SKIPPED, type Exercise, type Operand, type Referee, type Value } from './exercise';

export interface GameOptions extends Leniency {
  /** Changes a call before it is made. With undefined it is not made. */
  rewrite?(call: Call): Call | undefined;
  /** Told of each situation that a call was made in. */
  onSituation?(situation: string): void;
  witness?: Witness;
}

export class Game {
  readonly computer: Computer;
  readonly prints = new Prints();
  readonly code: Code;
  /** Every call that was begun. The last has no value if it broke a rule. */
  readonly calls: Call[] = [];
  readonly values: (Value | typeof SKIPPED)[] = [];
  /** The counted steps of each call that finished. */
  readonly steps: number[] = [];
  /** The calls that rightly ended in BUG(). */
  readonly refused = new Set<number>();
  referee?: Referee;
  private readonly named = new Map<string, Value>();
  /** By what it returned, the index of the last call that allocated something. */
  private readonly allocatedAt = new Map<Operand, number>();

  constructor(
    program: Program,
    readonly exercise: Exercise,
    machine: MachineSpec,
    private readonly options: GameOptions,
  ) {
    this.computer = new Computer(machine, options.witness);
    this.code = new Code(program, this.computer, this.prints, options);
  }

  start(): void {
    this.referee = this.exercise.referee(this.computer, this.code, {});
    this.code.load(this.referee.services);
    this.referee.boot?.();
  }

  /** Undefined if it names a call that failed or was skipped. */
  private operandFor(argument: Argument): Operand | undefined {
    if (typeof argument === 'number') return argument;
    const { name, offset } = parseReference(argument);
    const value = this.named.get(name);
    if (typeof value === 'bigint') return value + BigInt(offset);
    return typeof value === 'number' ? value + offset : undefined;
  }

  perform(wanted: Call): Value | typeof SKIPPED {
    const { code, options, exercise } = this;
    const call = options.rewrite ? options.rewrite(wanted) : wanted;
    const at = this.calls.push(call ?? wanted) - 1;
    options.witness?.callBegins(wanted.as);
    const { steps, refusals } = code;
    const operands = call?.args.map((argument) => this.operandFor(argument));
    const value = call && !operands?.includes(undefined) ? this.judge(call, operands as Operand[]) : SKIPPED;
    if (wanted.as) this.named.set(wanted.as, value === SKIPPED ? undefined : value);
    if (exercise.operations[wanted.op].allocates && (typeof value === 'number' || typeof value === 'bigint'))
      this.allocatedAt.set(value, at);
    this.values.push(value);
    this.steps.push(code.steps - steps);
    if (code.refusals > refusals) this.refused.add(at);
    return value;
  }

  private judge(call: Call, operands: Operand[]): Value | typeof SKIPPED {
    const referee = this.referee as Referee;
    const { onSituation } = this.options;
    const afterwards = onSituation && this.exercise.generator?.recognise(referee, call, operands);
    const value = referee.perform(call, operands);
    if (afterwards && value !== SKIPPED) for (const each of afterwards(value)) if (each) onSituation(each);
    return value;
  }

  /** All that was ever allocated, whether or not it still is. */
  get allocated(): Operand[] {
    return [...this.allocatedAt.keys()];
  }

  /** An argument that means this result in any design. The call that gave it is given a name if it has none. */
  refer(value: Operand, offset = 0): Argument {
    const at = this.allocatedAt.get(value);
    if (at === undefined) throw new Error(`No call returned ${value}`);
    const { as } = this.calls[at];
    // As text, a name can be given twice.
    const name = as !== undefined && this.named.get(as) === value ? as : `_${at}`;
    if (as === undefined) this.calls[at] = { ...this.calls[at], as: name };
    else if (name !== as) this.rename(at, as, name);
    this.named.set(name, value);
    return formatReference({ name, offset });
  }

  private rename(at: number, from: string, to: string): void {
    const { calls } = this;
    const renamed = (arg: Argument): Argument =>
      typeof arg === 'string' && parseReference(arg).name === from ? to + arg.slice(from.length) : arg;
    calls[at] = { ...calls[at], as: to };
    for (let i = at + 1; i < calls.length; i++) {
      calls[i] = { ...calls[i], args: calls[i].args.map(renamed) };
      if (calls[i].as === from) break;
    }
  }
}
