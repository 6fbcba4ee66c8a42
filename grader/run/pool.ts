import { type ChildProcess, fork } from 'node:child_process';
import { availableParallelism, totalmem } from 'node:os';
import { builtFile } from '../files/roots';
import { GraderFault } from '../files/write';
import type { Job, Outcomes } from './job';
import type { Reply } from './worker';

/** Jest keeps a little memory from every run, so a worker that has grown this large is replaced. */
const RETIRE_AT_BYTES = 420 * 2 ** 20;
/** Far beyond what the step limits allow. It is there for a suite that hangs, and never decides a score. */
const GIVE_UP_AFTER_MS = 15 * 60 * 1000;

class WorkerDied extends GraderFault {}

/** One for each core, as far as memory allows. */
export function defaultJobs(): number {
  const memory = Math.min(process.constrainedMemory() || Infinity, totalmem());
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / (1.25 * RETIRE_AT_BYTES))));
}

function startWorker(): ChildProcess {
  const child = fork(builtFile('worker.cjs'), {
    serialization: 'advanced',
    execArgv: [],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  // An idle worker's failure shows when it is next given work.
  return child.on('error', () => undefined);
}

function ask(worker: ChildProcess, job: Job): Promise<Reply> {
  return new Promise<Reply>((resolve, reject) => {
    const timer = setTimeout(() => worker.kill('SIGKILL'), GIVE_UP_AFTER_MS);
    const died = (why: unknown): void => {
      clearTimeout(timer);
      reject(new WorkerDied(`The process that was grading it ended (${String(why)}).`));
    };
    worker.removeAllListeners('exit').once('exit', (code, signal) => died(signal ?? `exit code ${code}`));
    worker.once('message', (reply: Reply) => {
      clearTimeout(timer);
      resolve(reply);
    });
    worker.send(job, (error) => error && died(error.message));
  });
}

/** Runs jobs in child processes, which it starts when they are first needed. */
export class Pool {
  private readonly all = new Set<ChildProcess>();
  private readonly idle: ChildProcess[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;
  private isClosed = false;

  constructor(readonly size = defaultJobs()) {}

  /** A job whose worker dies is tried once more, in a new one. */
  async run(job: Job): Promise<Outcomes> {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await this.attempt(job, this.idle.pop());
    } catch (error) {
      if (!(error instanceof WorkerDied)) throw error;
      return await this.attempt(job);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  private async attempt(job: Job, warm?: ChildProcess): Promise<Outcomes> {
    if (this.isClosed) throw new GraderFault('Grading was stopped.');
    const worker = warm ?? startWorker();
    this.all.add(worker);
    let isReusable = false;
    try {
      const reply = await ask(worker, job);
      if ('fault' in reply) throw new GraderFault(reply.fault);
      isReusable = reply.residentBytes < RETIRE_AT_BYTES;
      return reply.outcomes;
    } finally {
      if (isReusable) this.idle.push(worker);
      else if (this.all.delete(worker)) worker.kill('SIGKILL');
    }
  }

  close(): void {
    this.isClosed = true;
    for (const worker of this.all) worker.kill('SIGKILL');
  }
}
