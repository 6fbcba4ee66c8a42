/** Scenarios that the code passes and fails, to compare with the one that is being explained. */
import { Random } from '../../machine/random';
import { Explorer } from '../../referee/explore';
import type { Played } from '../../referee/play';
import { exerciseNamed, lookUp } from '../../referee/registry';
import { type Call, type Scenario, tidied } from '../../scenario/scenario';
import { costOfPlay } from '../cost';
import { withSimplerCall } from '../simpler-calls';
import type { Trace, Tracer } from './trace';

export interface Sample {
  /** If it fails, it ends with the call that does. */
  scenario: Scenario;
  rule?: string;
  ran: Set<number>[];
  cost: number;
  longestCall: number;
}

const HOST_STEPS_PER_CALL = 5_000;
export const costOf = ({ totalSteps, calls }: Played): number =>
  costOfPlay(totalSteps, calls.length, HOST_STEPS_PER_CALL);

const [MOST_NEIGHBOURS, ROUNDS, CALLS_IN_A_ROUND] = [16, 18, 70];
/** These say nothing about the mistake that is looked for. */
const BESIDE_THE_POINT = ['code/finished', 'code/memory'];

export function sampleOf(scenario: Scenario, trace: Trace): Sample {
  const { calls, failure, ran } = trace;
  const rule = failure?.violation.rule;
  const isBeside = rule !== undefined && BESIDE_THE_POINT.includes(rule);
  const made = isBeside ? calls.slice(0, -1) : calls;
  return {
    scenario: { ...scenario, calls: made },
    rule: isBeside ? undefined : rule,
    ran: ran.slice(0, made.length + 1),
    cost: costOf(trace),
    longestCall: trace.longestCall,
  };
}

/** The failing calls less one, or with one made simpler. Since they were shrunk, most of these pass. */
function neighbours(scenario: Scenario): Scenario[] {
  const { operations } = exerciseNamed(scenario.exercise);
  const { calls } = scenario;
  const last = [...calls.keys()].slice(-4).reverse();
  return [
    ...last.map((i) => calls.toSpliced(i, 1)),
    ...last.flatMap((i) => withSimplerCall(calls, i, operations).slice(0, 3)),
  ]
    .slice(0, MOST_NEIGHBOURS)
    .map((each) => ({ ...scenario, calls: tidied(each) }));
}

/** Rounds of the failure's own part, by turns with rounds of the whole exercise. Their seed is no secret. */
function* rounds(scenario: Scenario, rule: string, trace: Tracer): Generator<Sample> {
  const { generator, operations, probes } = exerciseNamed(scenario.exercise);
  if (!generator) return;
  const [{ rules }, name] = lookUp(rule);
  const own = Math.max(
    1,
    rules[name].part ?? 0,
    ...scenario.calls.map(({ op }) => operations[op].parts?.[0] ?? 0),
  );
  const last = Math.max(...Object.keys(generator.situations).map(Number));
  const explorers = [Math.min(own, last), last].map(
    (part) => new Explorer(generator, part, (each) => each <= part, new Random(`suspects/${part}/${own}`)),
  );
  for (let n = 0; n < ROUNDS; n++) {
    const round = explorers[n % 3 === 2 ? 1 : 0].next();
    if (!round) continue;
    const start = { exercise: scenario.exercise, machine: round.machine, calls: [] };
    let count = 0;
    const rewrite = (call: Call): Call | undefined => (count++ < CALLS_IN_A_ROUND ? call : undefined);
    const { calls } = trace(start, { andThen: round.play, rewrite });
    // Looking after each call finds the first one after which the state is wrong.
    const looks = probes?.({ ...start, calls }) ?? [];
    const probed = [...looks, ...calls.slice(0, CALLS_IN_A_ROUND).flatMap((call) => [call, ...looks])];
    yield sampleOf(start, trace({ ...start, calls: probed }));
  }
}

/** Stops early when `budget`, in steps, is spent. */
export function samplesAround(scenario: Scenario, rule: string, trace: Tracer, budget: number): Sample[] {
  const samples: Sample[] = [];
  let left = budget;
  const keep = (sample: Sample): boolean => {
    samples.push(sample);
    return (left -= sample.cost) > 0;
  };
  for (const near of neighbours(scenario)) if (!keep(sampleOf(near, trace(near))) || left < budget / 2) break;
  for (const sample of rounds(scenario, rule, trace)) if (!keep(sample)) break;
  return samples;
}
