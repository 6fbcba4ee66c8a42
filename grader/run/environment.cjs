// Jest's Node environment, with the harness on the other side of a bridge (see harness/testing/bridge.ts).
const { TestEnvironment } = require('jest-environment-node');

module.exports = class LabEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    // Jest makes the environment itself, so run-job.ts can only leave its run in a global. With none, this is `npm test`.
    const { session, suites } = globalThis.kmemlabRun ?? {
      session: require('../../dist/local-session.cjs').localSession((prints) =>
        this.global.console.log(prints),
      ),
    };
    Object.assign(this.global, { __kmemlab: session, __kmemlabSuites: suites });
  }
};
