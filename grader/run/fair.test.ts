/** Correct code keeps its points, and a mistake costs what it is about. */
import { forEdition } from '../course/edition';
import { readKitFile } from '../files/kit';
import { grade } from '../fixtures/grade';
import { edited } from '../fixtures/helpers';
import type { ExerciseResult } from '../score/results';
import { referenceOf } from '../verify/samples';

const lostParts = ({ parts }: ExerciseResult) =>
  parts.filter(({ score, maxScore }) => score < maxScore).map(({ id }) => id);

test('a design that visits every frame loses only the efficiency part', async () => {
  const slow = edited(
    'freelist',
    'export function addFreeRange(',
    `export function addFreeRange(start: number, end: number) {
      for (let pfn = start; pfn < end; pfn++) frames.push({ pfn });
      addRange(start, end);
    }
    const frames: object[] = [];
    function addRange(`,
  );
  const result = await grade('freelist', slow);
  expect(lostParts(result)).toEqual(['efficiency']);
  expect(result.causes[0].message).toContain('slow and not stuck');
});

test('a boot frame by frame keeps its points, under a seed that takes over a hundred rounds', async () => {
  const text = edited(
    'buddy',
    'let pfn = start;',
    'let pfn = start; for (; pfn < end; pfn++) release(zone, pfn, 0);',
  );
  expect((await grade('buddy', text, { seed: 'seed3-aaaaaaaaaaaaaaaa' })).score).toBe(25);
});

test('debugging aids, and the import that an editor offers, all work', async () => {
  const text = edited('freelist', "'kmemlab/kernel'", "'../../harness/kernel'");
  const aids = `console.assert(!process.env.DEBUG); console.table(structuredClone([new Map()])); console.time();
    performance.now(); (1000).toLocaleString(); console.group('a'); console.count();`;
  expect((await grade('freelist', text + aids)).score).toBe(25);
});

test('fixed work does not hide a search', async () => {
  const padded = edited(
    'buddy',
    'allocated.delete(pfn);',
    'allocated.delete(pfn); for (let i = 0; i < 3000; i++); [...allocated.keys()].indexOf(pfn);',
  );
  expect(lostParts(await grade('buddy', padded))).toEqual(['efficiency']);
});

test("a helper's mistake does not cost the parts that only lean on it", async () => {
  const result = await grade('kmalloc', edited('kmalloc', 'size <= objectSize', 'size < objectSize'));
  expect(lostParts(result)).toEqual(['classes', 'small']);
});

test('an unfinished function costs its own share', async () => {
  const text = edited(
    'kmalloc',
    'export function ksize(',
    "import { todo } from 'kmemlab/kernel'; export const ksize = () => todo('later'); function unused(",
  );
  const { parts } = await grade('kmalloc', text);
  expect(parts.find(({ id }) => id === 'free')).toMatchObject({ score: 3, maxScore: 6 });
});

test('a loop at the top of the file is blamed on its own line', async () => {
  const text = `${referenceOf('buddy')}\nwhile (true) {}`;
  expect((await grade('buddy', text)).causes[0].location?.line).toBe(text.split('\n').length);
});

test('a rule of the second edition is advice in the first, and the handout says which', async () => {
  const early = edited('vmalloc', 'flushTlbPage(address);', '').replace(
    'freePages(page, 0);\n  }\n  areas',
    'freePages(page, 0); flushTlbPage(address);\n  }\n  areas',
  );
  expect(await grade('vmalloc', early)).toMatchObject({ score: 25, advice: [{ id: 'vmalloc/frees-last' }] });
  expect(lostParts(await grade('vmalloc', early, { edition: 2 }))).toEqual(['free']);
  const handout = readKitFile('exercises/vmalloc/README.md');
  expect(forEdition(handout, 1)).toContain('In your course this is advice');
  expect(forEdition(handout, 2)).not.toContain('advice');
});
