/** Jest does not run in a browser. A public suite needs of it only that its hooks and tests be called in order. */
import type { Site } from '../../../grader/course/site';
import * as kernel from '../../../harness/kernel';
import { BRIDGE } from '../../../harness/testing/bridge';
import { RuleBroken, type Session } from '../../../harness/testing/session';

type Step = () => unknown;

export async function runSuite({ suites, testing }: Site, id: string, session: Session): Promise<void> {
  const steps: Step[] = [];
  const modules: Record<string, unknown> = { 'kmemlab/kernel': kernel };
  const load = (code: string): unknown => {
    const scope = {
      module: { exports: {} },
      require: (name: string) => modules[name],
      beforeAll: (hook: Step) => steps.push(hook),
      test: Object.assign((_title: string, body: Step) => steps.push(body), { skip: () => undefined }),
    };
    // This is the course's own code. A student's goes only to the sandbox.
    new Function(...Object.keys(scope), code)(...Object.values(scope));
    return scope.module.exports;
  };
  Reflect.set(globalThis, BRIDGE, session);
  modules['kmemlab/testing'] = load(testing);
  load(suites[id]);
  for (const step of steps) {
    try {
      await step();
    } catch (error) {
      // The session has recorded a broken rule. Anything else is our fault, and no verdict.
      if (!(error instanceof RuleBroken)) throw error;
    }
  }
}
