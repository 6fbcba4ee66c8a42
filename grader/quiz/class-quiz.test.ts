import { join } from 'node:path';
import { courseWith, edited, folderWith, kmemlab, NASTY, read } from '../fixtures/helpers';
import { designsOf, referenceOf } from '../verify/samples';

const course = courseWith({ exercises: { buddy: {}, kmalloc: {} } });
const reference = referenceOf('buddy');
const folder = folderWith({
  'ada/buddy.ts': edited(
    'buddy',
    'let found = order;',
    `let found = order; void ${JSON.stringify(NASTY.slice(0, 14))};`,
  ),
  'bob/buddy.ts': reference,
  'cy/buddy.ts': reference,
  'di/buddy.ts': designsOf('buddy')[0].text,
  'ed/buddy.ts': 'export function (',
  'flo/buddy.ts': 'for (;;);',
});

function quizzes() {
  const out = folderWith();
  const ran = kmemlab('quiz', folder, '--out', out, '--course', course);
  expect(ran).toMatchObject({ status: 0 });
  const body = (...path: string[]) => read(join(out, ...path)).replace(/[^]*<main>|<\/main>[^]*/g, '');
  return {
    ...ran,
    all: body('quizzes.html'),
    quiz: (id: string) => body('students', id, 'quiz.html'),
    key: (id: string) => body('staff', id, 'key.html'),
  };
}

const first = quizzes();
const questionsIn = (page: string) => page.match(/<li>[^]*?<\/li>/g) ?? [];

test('everyone gets five questions of their own, and a rerun gives the same', () => {
  for (const id of ['ada', 'bob', 'cy', 'di', 'ed', 'flo'])
    expect(questionsIn(first.quiz(id))).toHaveLength(5);
  expect(questionsIn(first.quiz('bob'))).not.toEqual(questionsIn(first.quiz('cy')));
  expect(first.all.match(/<section/g)).toHaveLength(6);
  expect(quizzes().all).toBe(first.all);
});

test('only the key has answers, and code stays text', () => {
  expect(first.key('bob').match(/class="pass"/g)).toHaveLength(5);
  expect(first.all + first.quiz('bob')).not.toMatch(/class="(pass|figure)/);
  expect(first.quiz('ada')).toContain('&lt;script&gt;');
});

test('a question on the design comes with the code, and is answered by it', () => {
  const [question] = questionsIn(first.key('bob')).filter((each) => each.includes('Which frame is c?'));
  const [start, a, b, c] = [
    /Frames (\d+)/,
    ...['a', 'b', 'c'].map((name) => new RegExp(`${name} \\S+ allocBlock\\(ZONE_NORMAL, (\\d)`)),
  ].map((pattern) => Number(pattern.exec(question)?.[1]));
  // The reference keeps the lower half, so each block is the lowest aligned one that is free.
  const taken = new Set<number>();
  const frames = [a, b, c].map((order) => {
    let pfn = start;
    const block = () => Array.from({ length: 2 ** order }, (_, i) => pfn + i);
    while (block().some((each) => taken.has(each))) pfn += 2 ** order;
    block().forEach((each) => taken.add(each));
    return pfn;
  });
  expect(question).toContain(`>frame ${frames[2]}<`);
  expect(first.quiz('bob')).toContain('function allocBlock');
});

test("broken code gets what the rules decide, and never the reference's code", () => {
  for (const id of ['ed', 'flo']) expect(first.quiz(id)).not.toMatch(/class="code"|Which frame is c/);
  expect(first.stdout.replace(/\s+/g, ' ')).toMatch(/for want of working code.*ed, flo/);
});
