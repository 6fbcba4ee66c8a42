/** The tick beside each exercise whose public checks pass. It is stored, since only the open exercise is checked. */
import { all, one } from '../../../grader/report/script/dom';
import type { Store } from './store';

const DONE = 'done ';

export class Ticks {
  constructor(private readonly store: Store) {
    for (const { dataset } of all('[data-turn-to]')) {
      const id = dataset.turnTo ?? '';
      show(id, store.get(DONE + id) !== undefined);
    }
  }

  set(id: string, isDone: boolean): void {
    this.store.set(DONE + id, isDone ? {} : undefined);
    show(id, isDone);
  }

  /** The tick stays in view until then, or it would flicker with each key. */
  awaitVerdict(id: string): void {
    this.store.set(DONE + id);
  }
}

function show(id: string, isDone: boolean): void {
  one(`[data-turn-to="${id}"] span`).textContent = isDone ? '✓' : '';
}
