import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** Imports point one way. Each folder may import from itself and from those before it in its list. */
const HARNESS = [
  'kernel',
  'catalog',
  'sandbox',
  'machine',
  'recordings',
  'scenario',
  'layers',
  'referee',
  'referees',
  'explain',
  'map',
  'quiz',
  'testing',
];
const GRADER = [
  'files',
  'course',
  'intake',
  'run',
  'score',
  'report',
  'platforms',
  'verify',
  'lms',
  'class',
  'quiz',
  'publish',
  'cli',
];

const ONE_WAY = 'Imports point one way: see docs/architecture.md.';
const PURE =
  'The harness also runs in a browser. What it needs from outside goes through harness/supplies.ts.';

const forbid = (files, regex, message, ...more) => ({
  files,
  rules: {
    '@typescript-eslint/no-restricted-imports': ['error', { patterns: [{ regex, message }, ...more] }],
  },
});

const upTo = (folders) => `^(\\.\\./)+(${folders.join('|')})(/|$)`;
const TESTS = ['**/*.test.ts', '**/fixtures/**'];

/** Any package but these few, which need nothing of Node either. */
const impure = {
  regex:
    '^(?!\\.|#prepared/|(acorn|magic-string|fflate|fast-deep-equal|@noble/hashes/sha2|@jridgewell/trace-mapping)$)',
  allowTypeImports: true,
  message: PURE,
};

const layered = (top, folders, beyond, ...more) => [
  { ...forbid([`${top}/**/*.ts`], upTo(beyond), ONE_WAY, ...more), ignores: TESTS },
  ...folders.map((folder, i) => ({
    ...forbid(
      [`${top}/${folder}/**/*.ts`],
      upTo([
        ...folders.slice(i + 1),
        ...beyond,
        ...(top === 'grader' && folder !== 'cli' ? ['workbench'] : []),
      ]),
      ONE_WAY,
      ...more,
    ),
    ignores: TESTS,
  })),
];

const globals = (...names) => ({ globals: Object.fromEntries(names.map((name) => [name, 'readonly'])) });

export default defineConfig(
  { ignores: ['kmemlab-*/', 'dist/'] },
  js.configs.recommended,
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strict],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  {
    files: ['**/*.ts'],
    ignores: ['**/*.test.ts', '**/fixtures/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { sourceType: 'commonjs', ...globals('process', 'console', '__dirname') },
  },
  // A starter imports, and takes as parameters, what its blanks will need.
  {
    files: ['exercises/*/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: { '@typescript-eslint/no-unused-vars': 'off' },
  },
  layered('harness', HARNESS, ['grader', 'workbench', 'tools', 'solutions'], impure),
  {
    files: ['harness/**/*.ts'],
    ignores: TESTS,
    rules: {
      'no-restricted-globals': [
        'error',
        ...['Buffer', 'process', 'require', 'module', '__dirname', '__filename', 'global'].map((name) => ({
          name,
          message: PURE,
        })),
      ],
    },
  },
  layered('grader', GRADER, ['tools', 'solutions']),
  layered(
    'workbench',
    [],
    ['tools', 'solutions', ...GRADER.slice(GRADER.indexOf('platforms')).map((folder) => `grader/${folder}`)],
  ),
  forbid(
    ['exercises/**/*.ts', 'solutions/**/*.ts', 'samples/**/*.ts'],
    '^(?!kmemlab/kernel$)',
    "An exercise imports only 'kmemlab/kernel'.",
  ),
  forbid(
    ['exercises/**/*.test.ts', 'grader/suites/*.ts'],
    '^(?!kmemlab/(kernel|testing)$)',
    'A suite uses only what the package exports.',
  ),
);
