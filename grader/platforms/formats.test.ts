import { fileWith, folderWith, graded, KMEMLAB, nastyKmalloc, run } from '../fixtures/helpers';
import type { Results } from '../score/results';
import { autolabLine } from './autolab';
import { classroom50Result } from './classroom50';
import { githubAnnotations, githubSummary } from './github';
import { gradescopeResult } from './gradescope';
import { junit } from './gitlab';
import { prairielearnResult } from './prairielearn';

const { results, stdout } = graded(
  fileWith('kmalloc.ts', nastyKmalloc()),
  '--exercise',
  'kmalloc',
  '--format',
  'autolab',
  '--format',
  'github',
);
const { checks } = results.exercises[0];
const { score } = results;

test("the output ends with Autolab's line, and its only workflow commands are ours", () => {
  const lines = stdout.trimEnd().split('\n');
  expect(JSON.parse(lines.at(-1) ?? '')).toEqual({ scores: { kmalloc: score } });
  expect(lines.filter((line) => /^\s*::|##\[/.test(line))).toEqual([
    expect.stringMatching(/^::error file=kmalloc\.ts,line=\d+,title=code\/no-throw%3A /),
  ]);
  expect(stdout).not.toMatch(/[^\P{Cc}\n]/u);
});

test('Gradescope gets plain text and every check', () => {
  expect(gradescopeResult(results)).toMatchObject({
    score,
    output_format: 'text',
    test_output_format: 'text',
    tests: checks.map((check, i) => ({
      number: `1.${i + 1}`,
      score: check.score,
      max_score: check.maxScore,
    })),
  });
});

test('PrairieLearn gets a fraction', () => {
  expect(prairielearnResult(results)).toMatchObject({
    score: score / 25,
    tests: checks.map((check) => ({ points: check.score, max_points: check.maxScore })),
  });
});

test('Classroom 50 gets whole numbers in the same ratio, and a time without milliseconds', () => {
  expect(classroom50Result(results, { OWNER: 'ada', SUBMISSION_TAG: 'submit/1' })).toMatchObject({
    owner: 'ada',
    submission: 'submit/1',
    datetime: expect.stringMatching(/T\d\d:\d\d:\d\dZ$/),
    score: 10 * score,
    'max-score': 250,
    tests: checks.map((check) => ({ score: 10 * check.score, passed: check.status === 'passed' })),
  });
});

test('JUnit holds no element, attachment or character of the student', () => {
  const xml = junit(results);
  expect(new Set(xml.match(/(?<=<)[^\s>/]+/g))).toEqual(
    new Set(['?xml', 'testsuites', 'testsuite', 'testcase', 'failure', 'system-out']),
  );
  expect(xml).not.toMatch(/[^\P{Cc}\n]|\p{Cs}|\]\]>|\[\[ATTACHMENT|&(?!#)/u);
});

test("the job summary keeps the student's backticks inside a longer fence", () => {
  expect(githubSummary(results).replace(/^(`{3,})text\n[^]*?\n\1$/gm, '')).toMatch(
    /^## Score: [\d./]+\s+### kmalloc: [\d./]+\s+$/,
  );
});

test('a late penalty reaches the platform that has no total', () => {
  expect(autolabLine({ ...results, late: { days: 1, percent: 50, scoreBefore: score } })).toBe(
    `{"scores":{"kmalloc":${score / 2}}}\n`,
  );
});

test('however much there is to say, each platform gets no more than it takes', () => {
  const [exercise] = results.exercises;
  const causes = checks.map(() => ({ ...exercise.causes[0], message: '"€\\'.repeat(8000) }));
  const huge: Results = {
    ...results,
    exercises: Array(4).fill({
      ...exercise,
      causes,
      checks: checks.map((check, cause) => ({ ...check, cause })),
    }),
  };
  for (const text of [JSON.stringify(prairielearnResult(huge), null, 2), githubSummary(huge)])
    expect(Buffer.byteLength(text)).toBeLessThan(2 ** 20);
  expect(githubAnnotations(huge).trimEnd().split('\n')).toHaveLength(10);
});

test('an annotation names its file from the top of the repository', () => {
  const cwd = folderWith({ 'labs/mm/kmalloc.ts': nastyKmalloc() });
  const args = [KMEMLAB, 'grade', 'labs/mm', '--exercise', 'kmalloc', '--format', 'github'];
  const { stdout } = run(process.execPath, args, { cwd, env: { ...process.env, GITHUB_WORKSPACE: cwd } });
  expect(stdout).toContain('::error file=labs/mm/kmalloc.ts,line=');
});
