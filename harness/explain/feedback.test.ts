import fc from 'fast-check';
import { paintFor } from '../../grader/report/say';
import { SEEDED } from '../fixtures/arbitrary';
import { programFrom, solutionText } from '../fixtures/programs';
import { machineWith, profile } from '../machine/profiles';
import type { MachineSpec } from '../machine/spec';
import { play } from '../referee/play';
import { fromToken } from '../scenario/token';
import { scenarioOf } from '../testing/setup';
import { explain, faultAt, firstFault } from './explain';
import { failureLines } from './failure-text';
import { NO_PAINT, wrap } from './plain-text';
import { SHRINK_BUDGET } from './shrink';

async function explained(id: string, [right, wrong]: string[], machine: MachineSpec, calls: string) {
  expect(solutionText(id)).toContain(right);
  const program = await programFrom(solutionText(id).replace(right, wrong));
  const scenario = scenarioOf(id, { machine, calls });
  const { failure } = play(program, scenario);
  if (!failure) throw new Error('The mistake was not caught');
  return {
    program,
    failure: explain(program, firstFault(program, faultAt(scenario, failure)), SHRINK_BUDGET).failure,
  };
}

test('a late symptom is traced to its first cause, shrunk, drawn and named', async () => {
  const calls =
    '20 x allocBlock(ZONE_DMA, 0); a = allocBlock(ZONE_HIGHMEM, 1); allocBlock(ZONE_NORMAL, 2); freeBlock(a); allocBlock(ZONE_HIGHMEM, 4)';
  const { program, failure } = await explained(
    'buddy',
    ['while (order < MAX', 'if (order < MAX'],
    profile('toy'),
    calls,
  );
  expect(failureLines(failure, NO_PAINT).slice(0, 13)).toEqual([
    '  On a machine with 8 frames (8 to 15):',
    '    1  a = allocBlock(ZONE_NORMAL, 0)  -> frame 8',
    '    2  freeBlock(a, 0)',
    '    3  freeBlockCounts(ZONE_NORMAL)',
    '',
    '  ZONE_NORMAL, frames 8 to 15:',
    '  frame     8           10          12          14',
    '  expected  [                   order 3                    ]',
    '  yours     [ !order 1 ][ !order 1 ][       !order 2       ]',
    '',
    '  Frames 8 and 10 head free buddies of order 1, but were not merged.',
    '  Likely cause: Merging only once.',
    '  Your first merge was right. Can the merged block have a free buddy too?',
  ]);
  expect(play(program, fromToken(failure.replay?.token ?? '')).failure?.violation.rule).toBe(
    'buddy/merge-fully',
  );
});

test('a wrong helper is told instead of the allocation that leans on it', async () => {
  const { failure } = await explained(
    'zones',
    ['left >= mark', 'left > mark'],
    profile('toy'),
    '30 x allocPage(0)',
  );
  expect(failure.rule.id).toBe('zones/watermark-test');
});

test('a fault that needs a long run is folded', async () => {
  const edit = ['allocated.set(pfn, order);', 'if (allocated.set(pfn, order).size > 40) return null;'];
  const { failure } = await explained(
    'buddy',
    edit,
    machineWith([64, 128]),
    '60 x allocBlock(ZONE_NORMAL, 0)',
  );
  expect(failure.replay?.steps.map(({ call }) => call)).toEqual([
    'At the start',
    '40 x allocBlock(ZONE_NORMAL, 0)',
    'allocBlock(ZONE_NORMAL, 0)',
  ]);
});

test.each([
  [
    'code/frame-zero',
    'zones',
    ['if (pfn !== null) return pfn;', 'if (pfn) return pfn;'],
    'toy',
    '5 x allocPage(__GFP_DMA)',
  ],
  [
    'code/32-bit',
    'zones',
    ['pageToPfn(page) * PAGE_SIZE', 'pageToPfn(page) << 12'],
    'x86-64',
    'getFreePage(GFP_KERNEL)',
  ],
  [
    'code/32-bit',
    'vmalloc',
    ['BigInt(pageToPfn(page)) * PAGE', 'BigInt((pageToPfn(page) << 12) >>> 0)'],
    'i386-pae',
    'vmalloc(4096)',
  ],
  // This looks like the lecture's strict >, and is not.
  [
    undefined,
    'buddy',
    ['let order = 0;', 'if (bytes === 2 ** 29) return 18; let order = 0;'],
    'toy',
    'orderForSize(0x20000000)',
  ],
])('the diagnosis is %s', async (diagnosis, id, edit, machine, calls) => {
  expect((await explained(id, edit, profile(machine), calls)).failure.misconception?.id).toBe(diagnosis);
});

test('any text is wrapped to 80 columns, and can neither steer a terminal nor command a CI runner', () => {
  const pieces = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('\n', ' ', '::error::', '##[group]', '\x1b[2J', '\r', '\u202e', 'x'.repeat(76)),
  );
  const property = fc.property(fc.array(pieces, { maxLength: 30 }), (text) => {
    for (const line of wrap(text.join(''), '  ')) {
      expect([...line].length).toBeLessThanOrEqual(80);
      expect(line).not.toMatch(/^\s*::|##\[|[\p{Cc}\p{Bidi_Control}]/u);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 300 });
});

test('colour needs a terminal, and NO_COLOR turns it off', () => {
  jest.replaceProperty(process, 'env', {});
  expect([paintFor({ isTTY: true }).bad('x'), paintFor({}).bad('x')]).toEqual(['\x1b[31mx\x1b[0m', 'x']);
  jest.replaceProperty(process, 'env', { NO_COLOR: '1' });
  expect(paintFor({ isTTY: true }).bad('x')).toBe('x');
  jest.restoreAllMocks();
});
