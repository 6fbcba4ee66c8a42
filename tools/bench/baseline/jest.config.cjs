// What an instructor would do without kmemlab's grader: the stock ts-jest preset on the same suites.
const { join } = require('node:path');

const root = join(__dirname, '..', '..', '..');

module.exports = {
  preset: 'ts-jest',
  rootDir: root,
  roots: ['<rootDir>/exercises', '<rootDir>/grader/suites'],
  testRegex: '/(buddy|zones|kmalloc|vmalloc)\\.test\\.ts$',
  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: join(__dirname, process.env.TSCONFIG ?? 'tsconfig.json') }],
  },
  moduleNameMapper: {
    '^kmemlab/(kernel|testing)$': '<rootDir>/harness/$1/index.ts',
  },
  setupFiles: [join(__dirname, 'bridge.ts')],
  testTimeout: 600_000,
};
