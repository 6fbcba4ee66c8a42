/** Gathers the evidence on where a failure comes from: what ran, what stopped, and which edits cure it. */
import { exerciseNamed } from '../../referee/registry';
import type { Violation } from '../../referee/rulebook';
import type { Program, SourceLocation } from '../../sandbox/engine';
import type { Scenario } from '../../scenario/scenario';
import { harmfulRefusal, isPlain } from '../diagnose';
import { type Cure, curesAmong } from './experiments';
import { Outline, type Statement } from './outline';
import { sampleOf, samplesAround } from './samples';
import { type Spectrum, spectrumOf } from './spectrum';
import { MOST_STATEMENTS, type Tracer, tracer } from './trace';

/** In counted steps, not seconds, so that the result is the same on every machine. */
const [SAMPLES_BUDGET, EDITS_BUDGET] = [35_000_000, 120_000_000];
/** Every edit is parsed anew, so a longer script would use up the budget on a handful. */
const MOST_CHARACTERS = 100_000;
const [LEAST_STEPS, MOST_STEPS] = [300_000, 8_000_000];

export interface Clue extends Spectrum {
  statement: Statement;
}

export interface Findings {
  outline: Outline;
  violation: Violation;
  /** Where the failing call was stopped, if it was. */
  stop?: SourceLocation;
  /** The function that the failing call names. */
  called: string;
  /** What the boot ran, and then each call. */
  ran: Set<number>[];
  /** One for each statement that the failing calls run, the likeliest first. */
  clues: Clue[];
  cures: Cure[];
  /** The statements that another scenario runs. */
  runBy(scenario: Scenario): Statement[];
}

const suspicionOf = ({ byScenario, byCall, isInLastCall }: Spectrum): number =>
  byScenario + byCall + (isInLastCall ? 0.2 : 0);

interface Lens {
  outline: Outline;
  trace: Tracer;
  /** Changed copies of the code, whose calls are stopped after so many steps. */
  variantWithin(steps: number): (code: string) => Program;
}

/** Undefined if the code cannot be looked into. */
export function lensOn({ source, edition, limits }: Program, mostSteps = MOST_STEPS): Lens | undefined {
  const outline =
    source && source.bundle.code.length <= MOST_CHARACTERS ? Outline.of(source.bundle) : undefined;
  if (!source || !outline || outline.statements.length > MOST_STATEMENTS) return undefined;
  const variantWithin: Lens['variantWithin'] = (steps) => (code) => ({
    ...source.run(code),
    edition,
    limits: { ...limits, stepsPerCall: steps, stepsPerCheck: 4 * steps },
  });
  return { outline, variantWithin, trace: tracer(outline, variantWithin(mostSteps)) };
}

/** Undefined also if the scenario does not fail the same way when it is traced. */
export function investigate(
  program: Program,
  scenario: Scenario,
  violation: Violation,
): Findings | undefined {
  const lens = lensOn(program, violation.rule === 'code/steps' ? LEAST_STEPS : MOST_STEPS);
  const traced = lens?.trace(scenario);
  if (!lens || traced?.failure?.violation.rule !== violation.rule) return undefined;
  const { outline, trace, variantWithin } = lens;

  const samples = samplesAround(scenario, violation.rule, trace, SAMPLES_BUDGET);
  const looks =
    exerciseNamed(scenario.exercise)
      .probes?.(scenario)
      .map(({ op }) => op) ?? [];
  // Where a refused call did the damage, the line at which a later one stopped is innocent.
  const refused =
    traced.refused.size > 0 && !isPlain(violation) ? harmfulRefusal(program, scenario) : undefined;
  const stop = refused === undefined ? violation.evidence.location : undefined;
  const own = sampleOf(
    scenario,
    refused === undefined ? traced : { ...traced, calls: traced.calls.slice(0, refused + 1) },
  );
  const clues = [...spectrumOf(own, samples, looks)]
    .map(([index, spectrum]) => ({ ...spectrum, statement: outline.statements[index] }))
    .sort((a, b) => suspicionOf(b) - suspicionOf(a));
  // An edit that loops is stopped soon after the longest call that ended.
  const longestCall = Math.max(...[traced, ...samples].map(({ longestCall }) => longestCall));
  const variant = variantWithin(Math.max(LEAST_STEPS, 2 * longestCall));
  const cures = curesAmong(
    clues.map(({ statement }) => statement),
    { outline, variant, failing: scenario, samples, budget: EDITS_BUDGET },
  );
  const runBy = (other: Scenario): Statement[] =>
    trace(other).ran.flatMap((ran) => [...ran].map((index) => outline.statements[index]));
  return {
    outline,
    violation,
    stop,
    called: own.scenario.calls.at(-1)?.op ?? '',
    ran: traced.ran,
    clues,
    cures,
    runBy,
  };
}
