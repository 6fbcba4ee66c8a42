// The kit's own tests. The suites that grade students are run by the grader, which these tests start.
const { transform, transformIgnorePatterns } = require('./grader/run/jest-config.cjs');

module.exports = {
  roots: ['<rootDir>/harness', '<rootDir>/grader'],
  testRegex: '\\.test\\.ts$',
  testPathIgnorePatterns: ['<rootDir>/grader/suites/', '/fixtures/'],
  transform,
  transformIgnorePatterns,
  // Looking up a global is slow in Jest's realm, and the harness does it in its inner loops.
  sandboxInjectedGlobals: ['Array', 'BigInt', 'Map', 'Math', 'Number', 'Object', 'Set', 'String'],
  testTimeout: 300_000,
  maxWorkers: 2,
};
