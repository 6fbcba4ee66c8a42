import fc from 'fast-check';
import { referenceOf } from '../../grader/verify/samples';
import { programFrom } from '../fixtures/programs';
import { machineWith, profile } from '../machine/profiles';
import type { MachineSpec } from '../machine/spec';
import { play } from '../referee/play';
import { LAYERS } from '../referees/boot/stack';
import { scenarioOf } from '../testing/setup';
import { filmed } from './filming';
import { Moment } from './moment';
import { describeStep, inspect, parsePlace } from './words';

async function momentOf(exercise: string, calls: string, machine: MachineSpec = profile('toy')) {
  const { film, played } = filmed(
    await programFrom(referenceOf(exercise)),
    scenarioOf(exercise, { machine, calls }),
  );
  expect(played.failure).toBeUndefined();
  return new Moment(film);
}

const at = (moment: Moment, step: number) => (moment.seek(step), moment);
const uses = ({ blocks }: Moment) => [...blocks].map(({ use }) => use).sort();

test('a step says how blocks split and merged', async () => {
  const moment = await momentOf(
    'buddy',
    'a = allocBlock(ZONE_HIGHMEM, 0); b = allocBlock(ZONE_HIGHMEM, 1); freeBlock(a); freeBlock(b)',
  );
  expect([0, 1, 2, 3, 4].map((step) => describeStep(at(moment, step)))).toEqual([
    '',
    'Took frame 48, and split 4 times, down from order 4.',
    'Took frames 50 to 51.',
    'Freed frame 48, and merged once, up to order 1.',
    'Freed frames 50 to 51, and merged 3 times, up to order 4.',
  ]);
});

test('an address is walked to its frame while it is mapped, and faults before and after', async () => {
  const moment = await momentOf('vmalloc', 'a = vmalloc(8192); vfree(a)');
  const address = parsePlace('0xF77F_F123n') as bigint;
  const { pfn, walk, sentences } = inspect(at(moment, 1), address);
  expect(walk.map(({ level, index }) => `${level} ${index}`)).toEqual(['pgd 3', 'pmd 443', 'pte 511']);
  expect(sentences[1]).toBe(`Frame ${pfn}, in ZONE_HIGHMEM: vmalloc (a), since step 1.`);
  expect(inspect(moment, pfn as number).address).toBe(0xf77ff000n);
  expect(uses(moment)).toEqual(['table', 'table', 'table', 'vmalloc', 'vmalloc']);
  expect(inspect(at(moment, 2), address).sentences[0]).toContain('not present in the pte table');
  expect(inspect(at(moment, 0), address).sentences[0]).toContain('not present in the pgd table');
  expect(inspect(moment, 0xc0005000n).pfn).toBe(5);
});

test('each layer marks its frames', async () => {
  expect(uses(at(await momentOf('kmalloc', 'kmalloc(8, GFP_KERNEL); kmalloc(9000, GFP_KERNEL)'), 2))).toEqual(
    ['kmalloc', 'slab'],
  );
  expect(uses(at(await momentOf('faults', 'mmap(4096, 4096, writable); write(4096)'), 2))).toContain('user');
  const zones = await momentOf('zones', 'setFree(ZONE_NORMAL, 9)');
  expect([0, 1].map((step) => at(zones, step).withheldIn(zones.zones[1].zone))).toEqual([0, 23]);
  const list = at(await momentOf('freelist', 'allocFrames(3)', machineWith([5, 9])), 1);
  expect([list.zones[0].pages, describeStep(list)]).toEqual([
    1,
    expect.stringMatching(/^Took frames \d to \d\.$/),
  ]);
});

test("after any seeks, the map has the buddy allocator's own counts, and filming changes no result", async () => {
  const layers = Object.fromEntries(
    await Promise.all(LAYERS.map(async (id) => [id, await programFrom(referenceOf(id))])),
  );
  const stack = { ...(await programFrom('')), layers };
  const calls =
    'a = vmalloc(20000); b = kmalloc(100, GFP_KERNEL); c = kmalloc(20000, GFP_KERNEL); d = allocPages(GFP_KERNEL, 3); vfree(a); kfree(c); e = vmalloc(1); freePages(d); kfree(b); vfree(e);';
  const scenario = scenarioOf('boot', {
    machine: machineWith([3, 300]),
    calls: calls.replaceAll(';', '; sample();'),
  });
  const { film, played } = filmed(stack, scenario);
  expect(played).toEqual(play(stack, scenario));
  const moment = new Moment(film);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 10 }), (n) => {
      const [frames] = at(moment, 2 * n).zones;
      const blocks = frames.counts().reduce((a, b) => a + b);
      expect([297 - frames.pages, blocks]).toEqual((played.values[2 * n - 1] as number[]).slice(0, 2));
    }),
    { seed: 1 },
  );
});
