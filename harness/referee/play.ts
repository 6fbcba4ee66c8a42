/** Plays a scenario against a submission, under the exercise's referee. */
import type { Program } from '../sandbox/engine';
import type { Call, Scenario } from '../scenario/scenario';
import { Panic } from './common-rules';
import { SKIPPED, type Value } from './exercise';
import type { Figure } from './figure';
import { Game, type GameOptions } from './game';
import { judgeGrowth, type Measured } from './growth';
import { exerciseNamed } from './registry';
import { Violation } from './rulebook';

/** Loading and booting come before call 0. */
export const BOOT = -1;

export interface Played {
  /** The calls that were begun: the scenario's, and then those of `andThen`. */
  calls: Call[];
  /** What each call that finished gave back. */
  values: (Value | typeof SKIPPED)[];
  /** The counted steps of each call that finished. */
  steps: number[];
  /** The calls that rightly ended in BUG(). */
  refused: Set<number>;
  /** All that it cost: the submission's steps, and the work done on its behalf. */
  totalSteps: number;
  /** The part of that which `andThen` added. */
  addedSteps: number;
  prints: string;
  /** With `within`, `at` counts the calls of that smaller scenario, which growth is measured against. */
  failure?: { violation: Violation; at: number; within?: Scenario };
  /** The first fault that was let pass because its rule was waived. */
  waivedFailure?: Played['failure'];
  /** The first breach of each rule that the course's edition only advises. */
  advice: Violation[];
  /** The state after each call that `drawAfter` asked for. */
  figures: Map<number, Figure[]>;
}

export interface PlayOptions extends GameOptions {
  drawAfter?(index: number): boolean;
  /** Makes more calls after the scenario's own, choosing them by how things then stand. */
  andThen?(game: Game): void;
}

const measured = ({ calls, values, steps }: Pick<Played, 'calls' | 'values' | 'steps'>): Measured[] =>
  steps.map((count, i) => ({ op: calls[i].op, steps: values[i] === SKIPPED ? undefined : count }));

/** The steps of the smaller scenarios, the largest first; or else how one of them failed. */
function playSmaller(
  program: Program,
  { growth }: Scenario,
  options: PlayOptions,
): Measured[][] | NonNullable<Played['failure']> {
  const all: Measured[][] = [];
  for (let smaller = growth?.smaller; smaller; smaller = smaller.growth?.smaller) {
    const within = { ...smaller, growth: undefined };
    const played = play(program, within, { waived: options.waived, rewrite: options.rewrite });
    if (played.failure) return { ...played.failure, within };
    all.push(measured(played));
  }
  return all;
}

export function play(program: Program, scenario: Scenario, options: PlayOptions = {}): Played {
  const { drawAfter, andThen } = options;
  const figures = new Map<number, Figure[]>();
  let [failure, waivedFailure]: Played['failure'][] = [];
  const game: Game = new Game(program, exerciseNamed(scenario.exercise), scenario.machine, {
    ...options,
    onWaived: (violation) => (waivedFailure ??= { violation, at: game.calls.length - 1 }),
  });
  const { code, computer, calls, values, steps, refused } = game;
  const draw = (): unknown =>
    drawAfter?.(calls.length - 1) && figures.set(calls.length - 1, game.referee?.draw() ?? []);
  let ownSteps: number | undefined;
  try {
    game.start();
    draw();
    for (const call of scenario.calls) {
      game.perform(call);
      draw();
    }
    ownSteps = code.steps + computer.work;
    const smaller = playSmaller(program, scenario, options);
    if (!Array.isArray(smaller)) failure = smaller;
    else if (scenario.growth) judgeGrowth([measured(game), ...smaller], scenario.growth.lastCalls);
    if (!failure) andThen?.(game);
  } catch (error) {
    if (error instanceof Violation) {
      failure = { violation: error, at: calls.length - 1 };
      if (drawAfter) figures.set(failure.at, error.evidence.figures ?? game.referee?.draw() ?? []);
    } else if (!(error instanceof Panic)) throw error;
  } finally {
    code.release();
  }
  const totalSteps = code.steps + computer.work;
  const addedSteps = totalSteps - (ownSteps ?? totalSteps);
  const advice = [...code.advice.values()];
  return {
    calls,
    values,
    steps,
    refused,
    totalSteps,
    addedSteps,
    prints: game.prints.toString(),
    failure,
    waivedFailure,
    advice,
    figures,
  };
}
