// The kit's own tests. The suites that grade students are run by the grader, which these tests start.
const { transform, transformIgnorePatterns } = require('./grader/run/jest-config.cjs');

module.exports = {
  roots: ['<rootDir>/harness', '<rootDir>/grader'],
  testRegex: '\\.test\\.ts$',
  testPathIgnorePatterns: ['<rootDir>/grader/suites/', '/fixtures/'],
  transform,
  transformIgnorePatterns,
  testTimeout: 300_000,
  maxWorkers: 2,
};
