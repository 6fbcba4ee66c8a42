// The kit's own tests. The suites that grade students are run by the grader, which these tests start.
const { transform, transformIgnorePatterns } = require('./grader/run/jest-config.cjs');

// `npm run proofs` runs the slow ones, whose names end in .proof.test.ts, and `npm test` all the others.
const isProofs = process.env.npm_lifecycle_event === 'proofs';

module.exports = {
  roots: ['<rootDir>/harness', '<rootDir>/grader', '<rootDir>/workbench'],
  testRegex: isProofs ? '\\.proof\\.test\\.ts$' : '(?<!\\.proof)\\.test\\.ts$',
  testPathIgnorePatterns: ['<rootDir>/grader/suites/', '/fixtures/'],
  globalSetup: '<rootDir>/tools/build/ensure.cjs',
  setupFiles: ['<rootDir>/grader/run/node-supplies.ts'],
  transform,
  transformIgnorePatterns,
  // Looking up a global is slow in Jest's realm, and the harness does it in its inner loops.
  sandboxInjectedGlobals: ['Array', 'BigInt', 'Map', 'Math', 'Number', 'Object', 'Set', 'String'],
  testTimeout: 600_000,
  maxWorkers: 2,
};
