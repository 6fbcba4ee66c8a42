/** Runs a job's suites under Jest, in this process. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { runCLI } from '@jest/core';
import { HIDDEN_FRAME, Session } from '../../harness/testing/session';
import { KIT_ROOT } from '../files/roots';
import { GraderFault } from '../files/write';
import type { Job, Outcomes } from './job';
import { engineFor, programOf } from './load';

/** Jest loads the files there by their paths, so they are not part of any bundle. */
const FOLDER = join(KIT_ROOT, 'grader', 'run');
const base = createRequire(__filename)(join(FOLDER, 'jest-config.cjs')) as object;

// The whole configuration is given here, so none is looked for, in a submission or anywhere else.
const config = JSON.stringify({
  ...base,
  roots: [join(FOLDER, 'entry')],
  testRegex: 'all-suites\\.cjs$',
  testPathIgnorePatterns: [],
  reporters: [join(FOLDER, 'quiet-reporter.cjs')],
});

export async function runJob({
  plans,
  submission,
  limits,
  edition,
  skipsSuspects,
  stopAtFirstFailure,
  isScoreOnly,
}: Job): Promise<Outcomes> {
  const planOf = (id: string): Job['plans'][number] => {
    const plan = plans.find((each) => each.id === id);
    if (!plan) throw new Error(`A suite tests the exercise '${id}', but course.json lists it for another.`);
    return plan;
  };
  const session = new Session({
    checksOf: (id) => planOf(id).checks,
    load: (id) => programOf(submission, planOf(id), engineFor({ limits, edition })),
    stopAtFirstFailure,
    isScoreOnly,
  });
  const suites = plans.flatMap((plan) => plan.suites);
  if (suites.length === 0) return {};
  // Finding no test, Jest would end the process itself. Passing, it leaves the checks silent, which is caught below.
  const argv = {
    _: [],
    $0: 'kmemlab',
    config,
    runInBand: true,
    silent: true,
    ci: true,
    watchman: false,
    passWithNoTests: true,
  };
  // environment.cjs picks this up.
  Reflect.set(globalThis, 'kmemlabRun', { session, suites });
  const { results } = await runCLI(argv, [KIT_ROOT]).finally(() =>
    Reflect.deleteProperty(globalThis, 'kmemlabRun'),
  );

  if (!skipsSuspects) session.place();
  const outcomes = session.outcomes();
  const failedChecks = Object.values(outcomes)
    .flatMap(({ checks }) => Object.values(checks))
    .filter(({ cause }) => cause !== undefined);
  // Jest and the session must agree. A test that failed for no fault of the student's is the grader's failure.
  if (results.numRuntimeErrorTestSuites > 0 || results.numFailedTests !== failedChecks.length) {
    const [{ testExecError, testResults }] = results.testResults;
    const messages = testResults
      .flatMap((test) => test.failureMessages)
      .filter((message) => !message.includes(HIDDEN_FRAME));
    const detail =
      testExecError?.stack || testExecError?.message || messages[0] || 'A test that is not a check failed.';
    throw new GraderFault(
      `A suite could not run, so nothing was scored:\n${stripVTControlCharacters(detail).split('\n').slice(0, 8).join('\n')}`,
    );
  }
  for (const { id, checks } of stopAtFirstFailure ? [] : plans) {
    const silent = checks.find(
      (check) => check.seed !== undefined && !Object.hasOwn(outcomes[id]?.checks ?? {}, check.id),
    );
    if (silent)
      throw new GraderFault(
        `The check '${silent.id}' of ${id} is declared, but no suite ran it, so nothing was scored.`,
      );
  }
  return outcomes;
}
