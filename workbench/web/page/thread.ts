import { wrap, type Remote } from 'comlink';

/** A call was cut short on purpose. */
export class Stopped extends Error {}

export type Task<Api, Result> = (api: Remote<Api>) => Promise<Result>;

interface Running<Api> {
  api: Remote<Api>;
  started: Promise<void>;
  /** Ends each call that is under way. */
  calls: Set<(error: Error) => void>;
  worker: Worker;
}

/** A worker that is started when it is needed, and can be stopped whatever it is doing. */
export class Thread<Api> {
  private running?: Running<Api>;

  constructor(
    private readonly script: URL,
    private readonly start: Task<Api, void>,
  ) {}

  private launch(): Running<Api> {
    const worker = new Worker(this.script);
    const api = wrap<Api>(worker);
    const running = { worker, api, started: this.start(api), calls: new Set<(error: Error) => void>() };
    // The next call starts it again, by when the network may be back.
    const fail = (error: Error): unknown => this.running === running && this.stop(error);
    worker.addEventListener('error', ({ message }) =>
      fail(new Error(message || 'a script could not be fetched')),
    );
    running.started.catch(fail);
    return running;
  }

  call<Result>(task: Task<Api, Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const { api, started, calls } = (this.running ??= this.launch());
      calls.add(reject);
      void started
        .then(() => task(api))
        .then(resolve, reject)
        .finally(() => calls.delete(reject));
    });
  }

  stop(why: Error = new Stopped()): void {
    this.running?.worker.terminate();
    this.running?.calls.forEach((reject) => reject(why));
    this.running = undefined;
  }
}
