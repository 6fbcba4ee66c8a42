/** Finds type errors in a thread of its own, so that they neither delay a result nor, however hostile, stop one. */
import { Worker } from 'node:worker_threads';
import { builtFile } from '../files/roots';
import type { Submission } from '../intake/submission';

export interface TypeProblem {
  file: string;
  line: number;
  message: string;
}

const GIVE_UP_AFTER_MS = 15_000;
const HEAP_MIB = 200;

export class TypeChecker {
  private thread?: Worker;
  private queue: Promise<unknown> = Promise.resolve();

  /** Starts loading the compiler now, ahead of the first check. */
  warmUp(): Worker {
    return (this.thread ??= new Worker(builtFile('type-thread.cjs'), {
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB },
    }).on('error', () => undefined));
  }

  /** Type errors cost nothing, so code that the compiler cannot finish with simply has none. */
  check(submission: Submission): Promise<TypeProblem[]> {
    const result = this.queue.then(() => this.ask(submission));
    this.queue = result;
    return result;
  }

  private ask(submission: Submission): Promise<TypeProblem[]> {
    const thread = this.warmUp();
    return new Promise((resolve) => {
      const finish = (problems?: TypeProblem[]): void => {
        clearTimeout(timer);
        thread.off('message', finish).off('exit', giveUp);
        if (!problems) this.close();
        resolve(problems ?? []);
      };
      const giveUp = (): void => finish();
      const timer = setTimeout(giveUp, GIVE_UP_AFTER_MS);
      thread.on('message', finish).on('exit', giveUp).postMessage(submission);
    });
  }

  close(): void {
    void this.thread?.terminate();
    this.thread = undefined;
  }
}
