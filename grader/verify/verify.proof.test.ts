import { catalog } from '../../harness/catalog/catalog';
import { loadCourse } from '../course/course';
import { courseWith, kmemlab } from '../fixtures/helpers';
import { handoutGaps } from './handout-gaps';
import { mistakesOf, withMistake } from './samples';

test('every exercise is proved', () => {
  const course = courseWith({ exercises: Object.fromEntries(catalog().map(({ id }) => [id, {}])) });
  const { status, stdout } = kmemlab('verify', '--course', course, '--seeds', '1');
  expect(stdout).toContain('The course is proved.');
  expect(status).toBe(0);
});

test('there are over 100 known mistakes for the default course, and 12 for each other exercise', () => {
  expect(['buddy', 'zones', 'kmalloc', 'vmalloc'].flatMap(mistakesOf).length).toBeGreaterThan(100);
  for (const id of ['freelist', 'slab', 'faults', 'callers'])
    expect(mistakesOf(id).length).toBeGreaterThanOrEqual(12);
});

test('a course whose own suite fails the solution is not proved', () => {
  const course = courseWith(
    {
      exercises: { freelist: {} },
      suites: [
        {
          file: 'a.ts',
          exercise: 'freelist',
          checks: [{ id: 'unfair', title: 'unfair', part: 'split', points: 1 }],
        },
      ],
    },
    {
      'a.ts':
        "import { exercise, machineWith } from 'kmemlab/testing'; const lab = exercise('freelist'); lab.check('unfair', () => expect(lab.play(machineWith([0, 8]), 'allocFrames(1)')).toEqual([3]));",
    },
  );
  expect(kmemlab('verify', '--course', course, '--seeds', '1')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Miss: freelist: the solution scores 25/26'),
  });
});

test('a handout that disagrees with its manifest is a gap', () => {
  const [buddy] = loadCourse(
    courseWith({ exercises: { buddy: { parts: { merge: 0, boot: 9 } } } }),
  ).exercises;
  expect(handoutGaps(buddy)).toEqual(
    expect.arrayContaining([
      'the rule buddy/merge-fully names no part of the manifest',
      "the handout's table of points differs from the manifest",
    ]),
  );
});

test('a mistake must match its reference exactly once, whatever the layout', () => {
  const mistake = (find: string) => ({ name: 'm', rule: 'r', edits: [{ find, replace: '$&' }] });
  expect(withMistake('f(a,\n  b); g(a);', mistake('f(a, b)'))).toBe('$&; g(a);');
  expect(() => withMistake('f(a); g(a);', mistake('(a)'))).toThrow(/matches 2 times/);
});
