/** Simpler lists of calls to try in place of one that fails. */
import { GFP_KERNEL, GFP_NOWAIT, PAGE_SIZE, ZONE_NORMAL } from '../kernel';
import {
  type Argument,
  type Call,
  type ParamKind,
  parseReference,
  type Signatures,
} from '../scenario/scenario';

const namesIn = ({ args }: Call): string[] =>
  args.flatMap((arg) => (typeof arg === 'string' ? parseReference(arg).name : []));

/** The last `count` calls, and the earlier ones whose results they use. */
export function lastWithInputs(calls: Call[], count: number): Call[] {
  const needed = new Set<string>();
  const kept: Call[] = [];
  for (let i = calls.length - 1; i >= 0; i--) {
    const call = calls[i];
    if (i < calls.length - count && !(call.as && needed.delete(call.as))) continue;
    for (const name of namesIn(call)) needed.add(name);
    kept.push(call);
  }
  return kept.reverse();
}

/** Each list without one kind of call, the last call aside. */
export function withoutEachOp(calls: Call[]): Call[][] {
  const ops = [...new Set(calls.slice(0, -1).map(({ op }) => op))];
  return ops.map((op) => calls.filter((call, i) => call.op !== op || i === calls.length - 1));
}

function simplerMasks(mask: number): number[] {
  const bits = Array.from({ length: 31 }, (_, bit) => 2 ** (30 - bit)).filter((bit) => mask & bit);
  // The bits of GFP_KERNEL and GFP_NOWAIT stay together: a mask that has a name is easier to read.
  const base = (mask & GFP_KERNEL) === GFP_KERNEL ? GFP_KERNEL : mask & GFP_NOWAIT;
  const fewer = bits.filter((bit) => !(bit & base)).map((bit) => mask & ~bit);
  return [GFP_KERNEL, ...fewer].filter((each) => each !== mask);
}

/** Values that read more easily than this one, the easiest first. */
function simpler(value: Argument, kind: ParamKind): number[] {
  if (typeof value === 'string') return [];
  const below = (...candidates: number[]): number[] =>
    [...new Set(candidates)].filter((each) => each >= 0 && each < value);
  const half = Math.floor(value / 2);
  switch (kind) {
    case 'order':
      return below(0, 1, value - 1);
    case 'count':
      return below(0, 1, 2, half, value > 16 ? -1 : value - 1);
    case 'bytes':
      return value === PAGE_SIZE
        ? []
        : below(
            1,
            8,
            64,
            PAGE_SIZE,
            PAGE_SIZE + 1,
            2 * PAGE_SIZE,
            2 * PAGE_SIZE + 1,
            3 * PAGE_SIZE,
            2 ** Math.floor(Math.log2(value)),
            half,
          );
    case 'pfn':
      return below(0, value % 8, value % 32, value % 2048);
    case 'offset':
      return below(0, PAGE_SIZE, value - (value % PAGE_SIZE));
    case 'gfp':
      return simplerMasks(value);
    case 'zone':
      return value === ZONE_NORMAL ? [] : [ZONE_NORMAL];
    default:
      return [];
  }
}

/** Each way of making the call at `index` simpler. */
export function withSimplerCall(calls: Call[], index: number, signatures: Signatures): Call[][] {
  const call = calls[index];
  const variants: Call[] = call.args.flatMap((arg, i) =>
    simpler(arg, signatures[call.op].params[i]).map((value) => ({ ...call, args: call.args.with(i, value) })),
  );
  if (call.failAt)
    variants.unshift(
      ...Array.from({ length: Math.min(call.failAt, 6) }, (_, n) => ({ ...call, failAt: n || undefined })),
    );
  return variants.map((variant) => calls.with(index, variant));
}

/** Changes every number of one kind at once. */
export function withEvery(
  kind: ParamKind,
  change: (value: number) => number,
  calls: Call[],
  signatures: Signatures,
): Call[] {
  return calls.map((call) => ({
    ...call,
    args: call.args.map((arg, i) =>
      typeof arg === 'number' && signatures[call.op].params[i] === kind ? change(arg) : arg,
    ),
  }));
}
