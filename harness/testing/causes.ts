import { explain, type Explained, type Fault } from '../explain/explain';
import { type Failure, failureOf } from '../explain/failure';
import { canBePlaced, place } from '../explain/suspects';
import type { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import { SHRINK_BUDGET } from '../explain/shrink';

/** A rule of the exercise is one cause wherever it is broken. A crash is one cause for each line. */
export function keyOf({ rule, message, evidence }: Violation): string {
  if (!rule.startsWith('code/') || rule === 'code/steps') return rule;
  return `${rule} ${evidence.location ? `${evidence.location.file}:${evidence.location.line}` : message}`;
}

/** The distinct reasons why one exercise's checks failed. Each is shrunk and explained once. */
export class Causes {
  readonly failures: Failure[] = [];
  /** By cause, the few calls that show it. */
  private readonly faults: (Fault | undefined)[] = [];
  private readonly indexByKey = new Map<string, number>();

  /** Returns the index of the cause. Without a fault and a program there is nothing to replay. */
  add(violation: Violation, replayable?: { program: Program; fault: Fault }): number {
    const key = keyOf(violation);
    let index = this.indexByKey.get(key);
    if (index === undefined) {
      index = this.failures.length;
      // Later causes are often the first one's echo, and get less effort.
      const budget = SHRINK_BUDGET / Math.min(2 ** index, 8);
      const { failure, fault }: Explained = replayable
        ? explain(replayable.program, replayable.fault, budget)
        : { failure: failureOf(violation) };
      this.failures.push(failure);
      this.faults.push(fault);
      this.indexByKey.set(key, index);
    }
    return index;
  }

  /** Finds the suspects of one cause. Returns those of the `others` that come from the same mistake. */
  place(program: Program, index: number, others: number[] = []): number[] {
    const fault = this.faults[index];
    if (!fault) return [];
    try {
      const { failure, explains } = place(program, this.failures[index], fault.scenario, fault.violation);
      this.failures[index] = failure;
      return others.filter((other) => {
        const its = this.faults[other];
        return its && canBePlaced(its.violation) && explains(its.scenario);
      });
    } catch {
      // The checks are over and the failure is told. No fault of these experiments may keep a student from a score.
      return [];
    }
  }
}
