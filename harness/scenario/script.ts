import type { Gfp } from '../kernel';
import type { Random } from '../machine/random';
import type { TraceEvent } from '../recordings/workload';
import { type Argument, type Call, nthName } from './scenario';

/** Builds a list of calls in code, for scenarios that are too long or too random to write as text. */
export class Script {
  readonly calls: Call[] = [];
  private names = 0;

  /** Adds a call whose result is not needed later. */
  do(op: string, ...args: Argument[]): void {
    this.calls.push({ op, args });
  }

  /** Adds a call, and returns the name by which later calls can refer to its result. */
  keep(op: string, ...args: Argument[]): string {
    const as = nthName(this.names++);
    this.calls.push({ op, args, as });
    return as;
  }

  /** Replays a recorded workload. `alloc` adds the call for one allocation and returns its name. */
  replay(
    events: TraceEvent[],
    alloc: (amount: number, gfp: Gfp) => string,
    free: (name: string) => void,
  ): void {
    const names = new Map<number, string>();
    for (const event of events) {
      if (event.op === 'alloc') names.set(event.id, alloc(event.amount, event.gfp));
      else free(names.get(event.id) as string);
    }
  }

  /**
   * A random mix of `count` allocations and frees. Allocations win in the first half and frees in the second,
   * so memory fills and drains. Returns the names that are still live.
   */
  churn(random: Random, count: number, alloc: () => string, free: (name: string) => void): string[] {
    const live: string[] = [];
    for (let i = 0; i < count; i++) {
      if (live.length === 0 || random.chance(i < count / 2 ? 0.7 : 0.35)) live.push(alloc());
      else free(live.splice(random.int(0, live.length - 1), 1)[0]);
    }
    return live;
  }

  /**
   * Three phases of `count` turns, each of which frees one of `live` and allocates another in its place: the
   * oldest, the newest, and one from anywhere. Returns how many calls each phase has, for `playGrowth`.
   */
  turnOver(live: string[], count: number, alloc: () => string, free: (name: string) => void): number[] {
    const scattered = (turn: number): number => Math.floor(((turn * 0.618 + 0.5) % 1) * live.length);
    return [() => 0, () => live.length - 1, scattered].map((indexFor) => {
      const before = this.calls.length;
      for (let turn = 0; turn < count; turn++) {
        free(live.splice(indexFor(turn), 1)[0]);
        live.push(alloc());
      }
      return this.calls.length - before;
    });
  }

  /** Makes the layer below refuse the nth request for memory made by the call that was added last. */
  failAt(n: number): void {
    this.calls[this.calls.length - 1].failAt = n;
  }
}
