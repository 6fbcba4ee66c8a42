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

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

const layered = (top, folders, beyond) =>
  folders.map((folder, i) => ({
    ...forbid(
      [`${top}/${folder}/**/*.ts`],
      `^(\\.\\./)+(${[...folders.slice(i + 1), ...beyond].join('|')})(/|$)`,
      'Imports point one way: see docs/architecture.md.',
    ),
    ignores: folder === 'kernel' ? [] : ['**/*.test.ts'],
  }));

const globals = (...names) => ({ globals: Object.fromEntries(names.map((name) => [name, 'readonly'])) });

export default defineConfig(
  { ignores: ['kmemlab-*/'] },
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
  { files: ['templates/**/*.js'], languageOptions: globals('document') },
  // A starter imports, and takes as parameters, what its blanks will need.
  {
    files: ['exercises/*/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: { '@typescript-eslint/no-unused-vars': 'off' },
  },
  layered('harness', HARNESS, ['grader', 'tools', 'solutions']),
  layered('grader', GRADER, ['tools', 'solutions']),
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
