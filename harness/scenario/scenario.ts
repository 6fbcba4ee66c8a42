/** A scenario is data: a machine, and calls that name blocks rather than addresses. It fits every design. */
import type { MachineSpec } from '../machine/spec';

/** A number, or what an earlier call returned: `'a'`, or `'a+8'` for a place that far past it. */
export type Argument = number | string;

export interface Call {
  op: string;
  args: Argument[];
  /** The name under which later calls find the result. */
  as?: string;
  /** The layer below refuses the nth request for memory that this call makes, counting from 1. */
  failAt?: number;
}

export interface Scenario {
  exercise: string;
  machine: MachineSpec;
  calls: Call[];
  /** Asks that the last calls cost about as many steps here as the last calls of a smaller scenario, which may
   * itself have a smaller one. Several numbers are the lengths of phases that are measured apart. */
  growth?: { smaller: Scenario; lastCalls: number | number[] };
}

/** How an argument is written, checked and shrunk. */
export type ParamKind = 'order' | 'bytes' | 'count' | 'pfn' | 'zone' | 'gfp' | Place | Choice;

/** An earlier call's result, or else a raw number: a frame, an address, or a distance from VMALLOC_START. */
type Place = 'block' | 'address' | 'offset';

export const isPlace = (kind: ParamKind): boolean =>
  kind === 'block' || kind === 'address' || kind === 'offset';

/** One of a few words, held as its index. */
export type Choice = readonly string[];

export interface Signature {
  params: ParamKind[];
  /** How many of the parameters must be given. The default is all. */
  required?: number;
}

export type Signatures = Record<string, Signature>;

export interface Reference {
  name: string;
  offset: number;
}

export function parseReference(argument: string): Reference {
  const plus = argument.indexOf('+');
  if (plus < 0) return { name: argument, offset: 0 };
  return { name: argument.slice(0, plus), offset: Number(argument.slice(plus + 1)) };
}

export function formatReference({ name, offset }: Reference): string {
  return offset === 0 ? name : `${name}+${offset}`;
}

/** a to z, then a1 to z1, and so on. */
export function nthName(n: number): string {
  return String.fromCharCode(97 + (n % 26)) + (n < 26 ? '' : Math.floor(n / 26));
}

/** The same calls with results named in order, and without those that use a result that is never made. */
export function tidied(calls: Call[]): Call[] {
  const names = new Map<string, string>();
  const kept: Call[] = [];
  let made = 0;
  for (const call of calls) {
    const args = call.args.map((arg) => {
      if (typeof arg === 'number') return arg;
      const { name, offset } = parseReference(arg);
      const renamed = names.get(name);
      return renamed && formatReference({ name: renamed, offset });
    });
    if (args.includes(undefined)) continue;
    if (call.as !== undefined) names.set(call.as, nthName(made++));
    kept.push({ ...call, args: args as Argument[], as: call.as && names.get(call.as) });
  }
  return kept;
}
