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

  /** Makes the layer below refuse the nth request for memory made by the call that was added last. */
  failAt(n: number): void {
    this.calls[this.calls.length - 1].failAt = n;
  }
}
