import { Stopped, type Task, type Thread } from './thread';

/** A task that has been overtaken gets this long in all, since a new worker is slower than waiting. */
const PATIENCE_MS = 1500;

/** Runs tasks in a thread, one at a time. Only the newest counts: the others end with undefined. */
export class Lane<Api> {
  private newest = 0;
  private busy?: { overdue: Promise<boolean> };

  constructor(private readonly thread: Thread<Api>) {}

  async run<Result>(task: Task<Api, Result>): Promise<Result | undefined> {
    const mine = ++this.newest;
    const isOverdue = await this.busy?.overdue;
    if (mine !== this.newest) return undefined;
    if (isOverdue && this.busy) {
      this.busy = undefined;
      this.thread.stop();
    }
    const timed: Task<Api, Result | undefined> = async (api) => {
      if (mine !== this.newest) return undefined;
      const result = task(api);
      const late = new Promise<boolean>((resolve) => setTimeout(resolve, PATIENCE_MS, true));
      const ended = result.then(
        () => false,
        () => false,
      );
      const busy = (this.busy = { overdue: Promise.race([late, ended]) });
      void ended.then(() => this.busy === busy && (this.busy = undefined));
      return result;
    };
    try {
      const result = await this.thread.call(timed);
      return mine === this.newest ? result : undefined;
    } catch (error) {
      if (error instanceof Stopped || mine !== this.newest) return undefined;
      throw error;
    }
  }

  /** Whatever is under way no longer counts. */
  forget(): void {
    this.newest++;
  }
}
