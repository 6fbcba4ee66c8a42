/**
 * The one generator of calls. It plays rounds, each on a new machine and with a new mix of the exercise's moves
 * (swarm testing), and steers every other round toward a situation that has not been reached.
 */
import { Random } from '../machine/random';
import type { MachineSpec } from '../machine/spec';
import type { Argument } from '../scenario/scenario';
import { SKIPPED } from './exercise';
import type { Game } from './game';
import type { Caller, Generator, HasPart, Move, Player, Value } from './moves';

/** A mistake that needs one more coincidence than its situation names gets this many chances. */
const TIMES = 3;
/** How far past its effort a part goes on, while situations are missing. */
const PERSISTENCE = 12;
const MOVES_IN_A_ROUND = [12, 40] as const;

export function callerFor<Books>(game: Game, has: HasPart): Caller<Books> {
  const callFailing = (failAt: number | undefined, op: string, ...args: Argument[]): Value => {
    const value = game.perform(failAt ? { op, args, failAt } : { op, args });
    return value === SKIPPED ? undefined : value;
  };
  return {
    books: game.referee as Books,
    computer: game.computer,
    has,
    call: (op, ...args) => callFailing(undefined, op, ...args),
    callFailing,
    refer: (value, offset) => game.refer(value, offset),
    allocated: () => game.allocated,
  };
}

export interface Round {
  machine: MachineSpec;
  /** It is past the part's effort, and hunts for a rare situation. How many such rounds there are is up to the seed. */
  isExtra: boolean;
  play(game: Game): void;
}

export class Explorer<Books> {
  private readonly counts = new Map<string, number>();
  private readonly targets: string[];
  private readonly wanted: Set<string>;
  private calls = 0;
  private rounds = 0;

  constructor(
    private readonly generator: Generator<Books>,
    private readonly part: number,
    private readonly has: HasPart,
    private readonly random: Random,
  ) {
    this.targets = generator.situations[part] ?? [];
    this.wanted = new Set(this.targets);
    for (const situation of this.targets) this.counts.set(situation, 0);
  }

  readonly reach = (situation: string): void => {
    const count = this.counts.get(situation);
    if (count === undefined) return;
    this.counts.set(situation, count + 1);
    if (count + 1 === TIMES) this.wanted.delete(situation);
  };

  get unreached(): string[] {
    return this.targets.filter((situation) => this.counts.get(situation) === 0);
  }

  get shareReached(): number {
    return 1 - this.unreached.length / Math.max(1, this.targets.length);
  }

  /** Once every situation has been reached often enough, there is no need to recognise any. */
  get wantsAny(): boolean {
    return this.wanted.size > 0;
  }

  private isWanted(situation: string): boolean {
    return this.wanted.has(situation);
  }

  /** Undefined when there has been enough. */
  next(): Round | undefined {
    const { generator, random, has } = this;
    const least = generator.effort[this.part] ?? Math.max(...Object.values(generator.effort));
    const wanted = this.targets.filter((situation) => this.isWanted(situation));
    if (this.calls >= least * (wanted.length > 0 ? PERSISTENCE : 1)) return undefined;
    const isExtra = this.calls >= least;
    const isSteered = this.rounds++ % 2 === 1 || isExtra;
    const aim = isSteered ? random.pick(wanted) : undefined;
    const isAimed = ({ aims }: { aims?: RegExp }): boolean => aim !== undefined && !!aims?.test(aim);
    const kinds = generator.machines.filter(({ part }) => has(part));
    const kind = random.pick(kinds.some(isAimed) ? kinds.filter(isAimed) : kinds);
    // A round has numbers of its own, so that one which ends early changes no other.
    const own = new Random(String(random.int(0, 2 ** 32)));
    const moves = generator.moves.filter(({ part }) => has(part));
    const mix = moves.flatMap((move) => {
      const boost = isAimed(move) ? 6 : own.pick(move.part === this.part ? [1, 2, 4] : [0, 1, 1, 3]);
      return Array<Move<Books>>((move.weight ?? 1) * boost).fill(move);
    });
    const expensive = moves.filter((move) => move.weight === 0 && isAimed(move));
    this.calls += MOVES_IN_A_ROUND[0];
    return {
      machine: kind.make(own, has),
      isExtra,
      play: (game) => this.playRound(game, own, mix, expensive),
    };
  }

  private playRound(game: Game, random: Random, mix: Move<Books>[], expensive: Move<Books>[]): void {
    const player: Player<Books> = {
      ...callerFor<Books>(game, this.has),
      random,
      wants: (situation) => this.isWanted(situation),
      choose: (options, situationOf) => {
        const wanted =
          random.chance(0.7) && this.wantsAny
            ? options.filter((option) => this.isWanted(situationOf(option)))
            : [];
        return random.pick(wanted.length > 0 ? wanted : options);
      },
    };
    for (const move of expensive) move.play(player);
    // A long run is on top of the effort, and not in place of it.
    const before = game.calls.length;
    try {
      const count = mix.length > 0 ? random.int(...MOVES_IN_A_ROUND) : 0;
      for (let n = 0; n < count; n++) random.pick(mix).play(player);
    } finally {
      this.calls += expensive.length > 0 ? Math.min(game.calls.length - before, 50) : game.calls.length;
    }
    this.generator.audit(player);
  }
}
