/** How an exercise tells the generator of calls what there is to do, and what is worth reaching. */
import type { Computer } from '../machine/computer';
import type { Random } from '../machine/random';
import type { MachineSpec } from '../machine/spec';
import type { Argument, Call } from '../scenario/scenario';

/** A call's argument with its name looked up: a number, or an address. */
export type Operand = number | bigint;

/** What a call gave back. Later calls can use it if it is a number or an address. */
export type Value = Operand | boolean | number[] | null | undefined;

/** Whether a check may use this part of the handout: it is the check's own or an earlier one, and the course has it. */
export type HasPart = (part: number) => boolean;

/** Makes calls to a running submission. `Books` is the exercise's referee, which knows how things stand. */
export interface Caller<Books> {
  books: Books;
  computer: Computer;
  has: HasPart;
  /** Undefined for a call that was not made. */
  call(op: string, ...args: Argument[]): Value;
  /** The same, with its nth request for memory refused. With undefined, none is. */
  callFailing(nth: number | undefined, op: string, ...args: Argument[]): Value;
  /** The argument for what an earlier call returned, or for a place that far past it. */
  refer(value: Operand, offset?: number): Argument;
  /** All that calls have allocated, whether or not it has been freed since. */
  allocated(): Operand[];
}

export interface Player<Books> extends Caller<Books> {
  random: Random;
  /** Whether this situation is one of the part's, and has not been reached often enough. */
  wants(situation: string): boolean;
  /** One of the options, by preference one whose situation has not been reached. */
  choose<T>(options: readonly T[], situationOf: (option: T) => string): T;
}

interface Aimed {
  /** The first part whose checks may use it. */
  part: number;
  /** Matches the situations that it is good for. While one of them is missing, it is favoured. */
  aims?: RegExp;
}

/** One call, or a few that belong together. */
export interface Move<Books> extends Aimed {
  /** How often it is picked, against a default of 1. With 0 it is expensive, and is played only when aimed at. */
  weight?: number;
  play(player: Player<Books>): void;
}

export interface MachineKind extends Aimed {
  make(random: Random, has: HasPart): MachineSpec;
}

export interface Generator<Books> {
  /** By part: the situations that its rules tell apart. */
  situations: Record<number, string[]>;
  /** Looks at the books before a call. Given the call's result, it then names the situations that the call was in. */
  recognise(books: Books, call: Call, operands: Operand[]): (value: Value) => (string | false | undefined)[];
  machines: MachineKind[];
  moves: Move<Books>[];
  /** By part: about how many calls to make at least. */
  effort: Record<number, number>;
  /** Ends every scenario: frees all that is live, counts, and allocates again, as far as the parts allow. */
  audit(caller: Caller<Books>): void;
}

/** 0 to `last`, or `first` to `last`. */
export const upTo = (last: number, first = 0): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** Every pair of one item from each. */
export const pairs = <A, B>(as: readonly A[], bs: readonly B[]): [A, B][] =>
  as.flatMap((a) => bs.map((b): [A, B] => [a, b]));

/** The oldest, the newest or any. Undefined if there is none. */
export function anyOf<T>(random: Random, items: Iterable<T>): T | undefined {
  const all = [...items];
  return all[random.pick([0, all.length - 1, random.int(0, all.length - 1), random.int(0, all.length - 1)])];
}

/** More than a byte can count, and more than a small table holds. */
export const MANY = 300;
/** More than a ten-bit counter holds. */
export const LONG_RUN = 1100;

/** Pairs that a careless key would confuse with this one: the same digits or sum, the two swapped, or a carry. */
export function lookAlikes(first: number, second: number): [number, number][] {
  const digits = `${first}${second}`;
  const cuts = upTo(digits.length - 1, 1).map((at): [number, number] => [
    Number(digits.slice(0, at)),
    Number(digits.slice(at)),
  ]);
  const carries = [10, 2 ** 8, 2 ** 16]
    .filter((base) => second >= base)
    .map((base): [number, number] => [first + Math.floor(second / base), second % base]);
  const all: [number, number][] = [...cuts, [second, first], [first - 1, second + 1], ...carries];
  return all.filter(([a, b]) => a >= 0 && (a !== first || b !== second));
}
