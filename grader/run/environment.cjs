// Jest's Node environment, with the harness on the other side of a bridge (see harness/testing/bridge.ts).
const { TestEnvironment } = require('jest-environment-node');

module.exports = class LabEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    // Not at the top: while Jest loads this file it would transform whatever that requires.
    require('../bin/load.cjs');
    require('./connect.ts').connect(this.global);
  }
};
