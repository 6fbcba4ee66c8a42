/** Jest makes the test environment itself, so this is the only way to hand it a session. */
import { BRIDGE } from '../../harness/testing/bridge';
import type { Session } from '../../harness/testing/session';
import { localSession } from './local';

export interface Run {
  session: Session;
  suites: string[];
}

let current: Run | undefined;

export async function during<T>(run: Run, startJest: () => Promise<T>): Promise<T> {
  current = run;
  try {
    return await startJest();
  } finally {
    current = undefined;
  }
}

/** Outside `during`, this is a student's own `npm test`. */
export function connect(global: typeof globalThis): void {
  const session = current?.session ?? localSession((prints) => global.console.log(prints));
  Object.assign(global, { [BRIDGE]: session, __kmemlabSuites: current?.suites });
}
