import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from '../files/roots';
import { courseWith, folderWith, graded, kmemlab, read } from '../fixtures/helpers';

describe("an instructor's own suite", () => {
  const withSuite = (body: string) =>
    courseWith(
      {
        exercises: { kmalloc: {} },
        suites: [
          {
            file: 'mine.ts',
            exercise: 'kmalloc',
            checks: [{ id: 'mine', title: 'mine', part: 'small', points: 5 }],
          },
        ],
      },
      {
        'mine.ts': `import { exercise, profile } from 'kmemlab/testing';\nconst lab = exercise('kmalloc');\n${body}`,
      },
    );
  const solutions = join(KIT_ROOT, 'solutions');

  test('runs as the manual shows it', () => {
    const block = (language: string) =>
      read(KIT_ROOT, 'docs', 'suites.md').split(`\`\`\`${language}\n`)[1].split('```')[0];
    const course = courseWith(JSON.parse(block('json')), {
      'extra.test.ts': block('ts'),
      'seed.txt': 'x'.repeat(16),
    });
    expect(graded(solutions, '--course', course, '--exercise', 'buddy').results.score).toBe(28);
  });

  test('can fail a student with expect', () => {
    const { results } = graded(
      solutions,
      '--course',
      withSuite("lab.check('mine', () => expect(lab.play(profile('toy'), 'sizeClass(9)')).toEqual([9]));"),
    );
    expect(results).toMatchObject({
      score: 25,
      maxScore: 30,
      exercises: [{ causes: [{ rule: { id: 'code/expectation' } }] }],
    });
  });

  test.each([
    ['crashes', "lab.check('mine', () => void (null as any).oops);", /oops/],
    ['has a syntax error', 'lab.check(', /mine\.ts|expected|Unexpected/i],
    [
      'leaves out its check',
      "test('a plain test', () => undefined);",
      /'mine' of kmalloc is declared, but no suite ran it/,
    ],
    ['has a check that is not declared', "lab.check('other', () => undefined);", /'other'/],
    [
      'makes a call that does not exist',
      "lab.check('mine', () => void lab.play(profile('toy'), 'krealloc(1)'));",
      /no call 'krealloc'/,
    ],
  ])("is the grader's fault, and nobody's zero, when it %s", (_name, body, message) => {
    const out = folderWith();
    const { status, stderr } = kmemlab('grade', solutions, '--course', withSuite(body), '--out', out);
    expect([status, existsSync(join(out, 'results.json'))]).toEqual([3, false]);
    expect(stderr).toMatch(message);
  });
});
