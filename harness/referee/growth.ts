/** Efficiency, judged by how counted steps grow and never by how many there are. */
import type { Scenario } from '../scenario/scenario';
import { common } from './common-rules';
import { bad, table } from './figure';

/** Room for a logarithm, and for a scan of something as small as a bitmap's top level. */
const ALLOWED_FACTOR = 3;

/** By function, the mean steps of its calls. The dearest tenth is left out: a collection or a rehash lands somewhere. */
function typicalSteps(scenario: Scenario, steps: number[], lastCalls: number): Map<string, number> {
  const byOp = new Map<string, number[]>();
  for (let i = Math.max(0, steps.length - lastCalls); i < steps.length; i++) {
    const { op } = scenario.calls[i];
    byOp.set(op, [...(byOp.get(op) ?? []), steps[i]]);
  }
  return new Map(
    [...byOp].map(([op, all]) => {
      const kept = all.sort((a, b) => a - b).slice(0, Math.ceil(0.9 * all.length));
      return [op, Math.round(kept.reduce((sum, each) => sum + each, 0) / kept.length)];
    }),
  );
}

export function judgeGrowth(scenario: Scenario, played: number[], playedSmaller: number[]): void {
  if (!scenario.growth) return;
  const { smaller, lastCalls } = scenario.growth;
  const small = typicalSteps(smaller, playedSmaller, lastCalls);
  const rows = [...typicalSteps(scenario, played, lastCalls)].map(([op, large]) => {
    const base = small.get(op) ?? large;
    return { op, base, large, factor: base === 0 ? 1 : large / base };
  });
  const worst = rows.reduce((a, b) => (b.factor > a.factor ? b : a));
  if (worst.factor <= ALLOWED_FACTOR) return;
  const figure = table(
    'Steps for a typical call',
    ['call', 'small scenario', 'this scenario', 'expected', 'yours'],
    rows.map(({ op, base, large, factor }) => {
      const yours = `${factor.toFixed(1)} times`;
      return [op, base, large, `up to ${ALLOWED_FACTOR} times`, factor > ALLOWED_FACTOR ? bad(yours) : yours];
    }),
  );
  const message = `Every answer was right, but ${worst.op} costs ${worst.factor.toFixed(1)} times as many steps here as in a small scenario of the same shape. Built-ins such as indexOf, splice and shift count a step for each element that they pass.`;
  throw common.broken('growth', message, { figures: [figure] });
}
