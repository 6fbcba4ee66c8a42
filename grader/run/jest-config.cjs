// What every run of a suite needs, whether by `npm test` in a student's repository or by the grader.
const { join } = require('node:path');

const root = join(__dirname, '..', '..');

module.exports = {
  rootDir: root,
  testEnvironment: join(__dirname, 'environment.cjs'),
  transform: { '\\.ts$': join(__dirname, 'transform.cjs') },
  // An installed kit lies under node_modules, which Jest would neither look in nor transform.
  transformIgnorePatterns: ['\\.[cm]?js$'],
  haste: { retainAllFiles: true, forceNodeFilesystemAPI: true },
  moduleNameMapper: {
    '^kmemlab/kernel$': join(root, 'dist', 'kernel.cjs'),
    '^kmemlab/testing$': join(root, 'dist', 'testing.cjs'),
  },
  // Time is limited in counted steps. A limit in seconds would make a score depend on the machine.
  testTimeout: 24 * 60 * 60 * 1000,
};
