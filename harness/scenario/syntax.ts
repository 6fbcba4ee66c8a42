/**
 * Calls as text, one to a line or separated by semicolons:
 *
 *   a = allocPages(GFP_KERNEL|__GFP_ZERO, 2); freePages(a)
 *   512 x vmalloc(4096)
 *   b = vmalloc(8192) failAt 3
 */
import * as constants from '../kernel/constants';
import { ZONE_NAMES } from '../machine/spec';
import { UsageError } from '../usage-error';
import { formatGfp, GFP_BY_NAME } from './gfp-names';
import { type Argument, type Call, isPlace, type ParamKind, type Signatures } from './scenario';

const MAX_CALLS = 100_000;

const NUMBERS = new Map<string, number>([
  ...GFP_BY_NAME,
  ...Object.entries(constants).map(([name, value]): [string, number] => [name, Number(value)]),
  ...ZONE_NAMES.map((name, type): [string, number] => [name, type]),
  ['VMALLOC_START', 0],
  ['null', 0],
]);

const CALL = /^(?:(\d+)\s*x\s+)?(?:([a-z]\w*)\s*=\s*)?(\w+)\s*\((.*)\)(?:\s+failAt\s+([1-9]\d*))?$/;

function parseNumber(text: string): number | undefined {
  const combine = (separator: string, merge: (a: number, b: number) => number): number | undefined => {
    const terms = text.split(separator).map((term) => parseNumber(term.trim()));
    return terms.includes(undefined) ? undefined : (terms as number[]).reduce(merge);
  };
  if (text.includes('|')) return combine('|', (a, b) => a | b);
  if (text.includes('+')) return combine('+', (a, b) => a + b);
  if (text.includes('*')) return combine('*', (a, b) => a * b);
  return /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NUMBERS.get(text);
}

function parseArgument(text: string, kind: ParamKind, names: Set<string>): Argument {
  if (typeof kind !== 'string') {
    // Two words stand for a boolean parameter.
    if (kind.length === 2 && (text === 'true' || text === 'false')) return Number(text === 'true');
    const index = kind.indexOf(text.replace(/^['"]|['"]$/g, ''));
    if (index < 0) throw new UsageError(`'${text}' must be one of ${kind.join(', ')}`);
    return index;
  }
  const reference = isPlace(kind) ? /^([a-z]\w*)(?:\s*\+\s*(.+))?$/.exec(text) : null;
  if (reference && text !== 'null') {
    if (!names.has(reference[1])) throw new UsageError(`no earlier call is named '${reference[1]}'`);
    return reference[2] ? `${reference[1]}+${parseArgument(reference[2], 'count', names)}` : reference[1];
  }
  const value = parseNumber(text);
  if (value === undefined || !Number.isSafeInteger(value)) {
    throw new UsageError(`'${text}' is not a whole number below 2^53 or a constant of kmemlab/kernel`);
  }
  return value;
}

/** Throws a UsageError unless the call is one that the exercise has, with arguments of the right sort. */
export function checkCall({ op, args }: Pick<Call, 'op' | 'args'>, signatures: Signatures): void {
  if (!Object.hasOwn(signatures, op)) {
    throw new UsageError(`there is no call '${op}'. Choose from: ${Object.keys(signatures).join(', ')}`);
  }
  const { params, required = params.length } = signatures[op];
  const fits = (arg: Argument, kind: ParamKind): boolean => {
    if (typeof arg === 'string') return isPlace(kind);
    return Number.isSafeInteger(arg) && arg >= 0 && (typeof kind === 'string' || arg < kind.length);
  };
  if (
    args.length < required ||
    args.length > params.length ||
    !args.every((arg, i) => fits(arg, params[i]))
  ) {
    const shown = params.map((kind) => (typeof kind === 'string' ? kind : kind.join('/')));
    throw new UsageError(`write it as ${op}(${shown.join(', ')})`);
  }
}

function parseLine(line: string, signatures: Signatures, names: Set<string>): Call[] {
  const match = CALL.exec(line);
  if (!match) throw new UsageError('write a call like: a = name(1, 2)');
  const [, times = '1', as, op, list, failAt] = match;
  const texts = list.trim() === '' ? [] : list.split(',').map((text) => text.trim());
  checkCall({ op, args: texts.map(() => 0) }, signatures);
  const args = texts.map((text, i) => parseArgument(text, signatures[op].params[i], names));
  if (as) names.add(as);
  if (Number(times) > MAX_CALLS) throw new UsageError(`a scenario can have at most ${MAX_CALLS} calls`);
  return Array<Call>(Number(times)).fill({
    op,
    args,
    ...(as && { as }),
    ...(failAt && { failAt: Number(failAt) }),
  });
}

export function parseCalls(text: string, signatures: Signatures): Call[] {
  const names = new Set<string>();
  let total = 0;
  const lines = text.replace(/(\/\/|#).*/g, '').split(/[;\r\n]/);
  return lines.flatMap((line) => {
    try {
      const calls = line.trim() === '' ? [] : parseLine(line.trim(), signatures, names);
      if ((total += calls.length) > MAX_CALLS)
        throw new UsageError(`a scenario can have at most ${MAX_CALLS} calls`);
      return calls;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      throw new UsageError(`Cannot read the call '${line.trim().slice(0, 80)}': ${error.message}.`);
    }
  });
}

function formatArgument(arg: Argument, kind: ParamKind): string {
  if (typeof arg === 'string') return arg;
  if (typeof kind !== 'string') return kind[arg];
  if (kind === 'zone' && ZONE_NAMES[arg]) return `ZONE_${ZONE_NAMES[arg]}`;
  if (kind === 'gfp') return formatGfp(arg);
  if (kind === 'address') return arg === 0 ? 'null' : `0x${arg.toString(16)}`;
  if (kind === 'offset') return arg === 0 ? 'VMALLOC_START' : `VMALLOC_START+0x${arg.toString(16)}`;
  return String(arg);
}

export function formatCall({ op, args, as, failAt }: Call, signatures: Signatures): string {
  const list = args.map((arg, i) => formatArgument(arg, signatures[op].params[i])).join(', ');
  return `${as ? `${as} = ` : ''}${op}(${list})${failAt ? ` failAt ${failAt}` : ''}`;
}
