/** Efficiency, judged by how counted steps grow and never by how many there are. */
import { common } from './common-rules';
import { bad, table } from './figure';

/** One call. It has no steps if it was not made. */
export interface Measured {
  op: string;
  steps?: number;
}

/** Room for a logarithm, and for a scan of something as small as a bitmap's top level. */
const ALLOWED_FACTOR = 3;
/** What a plain call costs. Steps beyond this do not raise the allowance for a search, or padding would hide one. */
const PLAIN_CALL = 400;
/** From the middle size to the large one, a logarithm adds as much as it did before, and a search five times that. */
const LINEAR_RATIO = 3;

/** By function, the mean steps of its calls. The most expensive tenth is left out: a collection or a rehash lands somewhere. */
function typicalSteps(calls: Measured[]): Map<string, number> {
  const byOp = new Map<string, number[]>();
  for (const { op, steps } of calls) if (steps !== undefined) byOp.set(op, [...(byOp.get(op) ?? []), steps]);
  return new Map(
    [...byOp].map(([op, all]) => {
      const kept = all.sort((a, b) => a - b).slice(0, Math.ceil(0.9 * all.length));
      return [op, Math.round(kept.reduce((sum, each) => sum + each, 0) / kept.length)];
    }),
  );
}

interface Row {
  op: string;
  small: number;
  large: number;
  factor: number;
  isTooSlow: boolean;
}

function rowsOf(runs: Measured[][]): Row[] {
  const [largest, ...smaller] = runs.map(typicalSteps);
  return [...largest].map(([op, large]) => {
    const [middle, small = middle] = smaller.map((each) => each.get(op) ?? large);
    const factor = small === 0 ? 1 : large / small;
    const isLinear = smaller.length > 1 && large - middle > LINEAR_RATIO * Math.max(0, middle - small);
    const isHidden = isLinear && large - small > (ALLOWED_FACTOR - 1) * PLAIN_CALL;
    return { op, small, large, factor, isTooSlow: factor > ALLOWED_FACTOR || isHidden };
  });
}

/**
 * `runs` are two or three scenarios of one shape, the largest first. `lastCalls` is how many calls at the end
 * of each are measured, or the lengths of several phases there, each of which is judged by itself.
 */
export function judgeGrowth(runs: Measured[][], lastCalls: number | number[]): void {
  const phases = [lastCalls].flat();
  for (const [phase, length] of phases.entries()) {
    const after = phases.slice(phase + 1).reduce((sum, each) => sum + each, 0);
    const rows = rowsOf(
      runs.map((calls) => calls.slice(Math.max(0, calls.length - after - length), calls.length - after)),
    );
    const [worst] = rows.filter(({ isTooSlow }) => isTooSlow).sort((a, b) => b.factor - a.factor);
    if (!worst) continue;
    const end = runs[0].length - after;
    const figure = table(
      `Steps for a typical call, among calls ${Math.max(0, end - length) + 1} to ${end}`,
      ['call', 'small scenario', 'this scenario', 'growth'],
      rows.map(({ op, small, large, factor, isTooSlow }) => {
        const growth = `${factor.toFixed(1)} times`;
        return [op, small, large, isTooSlow ? bad(growth) : growth];
      }),
    );
    const cost =
      worst.factor > ALLOWED_FACTOR
        ? `costs ${worst.factor.toFixed(1)} times as many steps here as in a small scenario of the same shape, where ${ALLOWED_FACTOR} times is allowed`
        : `costs ${worst.large - worst.small} more steps here than in a small scenario of the same shape, and the extra steps grow in proportion to its size, as those of a search do`;
    const message = `Every answer was right, but ${worst.op} ${cost}. Built-ins such as indexOf, splice and shift count a step for each element that they pass.`;
    throw common.broken('growth', message, { figures: [figure] });
  }
}
