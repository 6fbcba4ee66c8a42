/** What `npm run boot` plays. */
import { GFP_KERNEL, ZONE_NORMAL } from '../harness/kernel';
import { machineWith } from '../harness/machine/profiles';
import { Random } from '../harness/machine/random';
import type { Arch, MachineSpec } from '../harness/machine/spec';
import { recordedWorkload, type WorkloadName } from '../harness/recordings/workload';
import type { Call, Scenario } from '../harness/scenario/scenario';
import { Script } from '../harness/scenario/script';

const SAMPLES = 200;
const ABOVE_4_GIB = 2 ** 20;
/** The free list's ledger is rebuilt for each call, so its comparison takes only the start of a long trace. */
const EVENTS_COMPARED = 6000;
export const BUFFER_BYTES = 64 * 1024;

/** 63 MiB in the zones of the real machine: enough for every workload, and little enough to fragment. */
function smallPc(arch: Arch): MachineSpec {
  const [middle, top] = arch === 'x86-64' ? (['DMA32', 'NORMAL'] as const) : (['NORMAL', 'HIGHMEM'] as const);
  return {
    name: 'small-pc',
    arch,
    memoryModel: 'sparse',
    zones: [
      { name: 'DMA', ranges: [[256, 4096]] },
      {
        name: middle,
        ranges: [
          [4096, 8192],
          [8192, 12_288],
        ],
      },
      { name: top, ranges: [[ABOVE_4_GIB, ABOVE_4_GIB + 4096]] },
    ],
  };
}

/** Deals several lists of calls into one, each at an even pace. */
function interleaved(lists: Call[][]): Call[] {
  return lists
    .flatMap((calls) => calls.map((call, i) => ({ call, time: (i + 1) / calls.length })))
    .sort((a, b) => a.time - b.time)
    .map(({ call }) => call);
}

/** The workload's page and kmalloc traces side by side. No trace of vmalloc exists, so its calls are made up. */
export function workloadScenario(arch: Arch, workload: WorkloadName): Scenario {
  const script = new Script();
  const random = new Random(workload);
  const part = (add: () => unknown): Call[] => (add(), script.calls.splice(0));
  const trace = (allocator: 'pages' | 'kmalloc'): ReturnType<typeof recordedWorkload> =>
    recordedWorkload(arch, allocator, workload, 2 ** 31);
  const calls = interleaved([
    part(() =>
      script.replay(
        trace('pages'),
        (order, gfp) => script.keep('allocPages', gfp, order),
        (name) => script.do('freePages', name),
      ),
    ),
    part(() =>
      script.replay(
        trace('kmalloc'),
        (size, gfp) => script.keep('kmalloc', size, gfp),
        (name) => script.do('kfree', name),
      ),
    ),
    part(() =>
      script.churn(
        random,
        60,
        () => script.keep('vmalloc', random.int(1, 100_000)),
        (name) => script.do('vfree', name),
      ),
    ),
    Array<Call>(SAMPLES).fill({ op: 'sample', args: [] }),
  ]);
  return { exercise: 'boot', machine: smallPc(arch), calls };
}

/** The same trace of pages for the buddy allocator or the free list. It ends by asking what is free. */
export function pagesScenario(exercise: 'buddy' | 'freelist', arch: Arch, workload: WorkloadName): Scenario {
  const script = new Script();
  const isBuddy = exercise === 'buddy';
  script.replay(
    recordedWorkload(arch, 'pages', workload, EVENTS_COMPARED),
    (order) =>
      isBuddy ? script.keep('allocBlock', ZONE_NORMAL, order) : script.keep('allocFrames', 2 ** order),
    (name) => script.do(isBuddy ? 'freeBlock' : 'freeFrames', name),
  );
  if (isBuddy) script.do('freeBlockCounts', ZONE_NORMAL);
  else for (const op of ['countFragments', 'largestFragment']) script.do(op);
  return { exercise, machine: machineWith([0, 4096], [4096, 8192]), calls: script.calls };
}

export const [HOLES, PAIRS] = [500, 20];

/** Every other frame of the lower half is free. The last calls take, and give back, two frames together. */
export function fragmentedScenario(exercise: 'buddy' | 'freelist'): Scenario {
  const script = new Script();
  const take = (order: number): string =>
    exercise === 'buddy'
      ? script.keep('allocBlock', ZONE_NORMAL, order)
      : script.keep('allocFrames', 2 ** order);
  const giveBack = (name: string): void => script.do(exercise === 'buddy' ? 'freeBlock' : 'freeFrames', name);
  Array.from({ length: 2 * HOLES }, () => take(0))
    .filter((_, i) => i % 2 === 0)
    .forEach(giveBack);
  for (let i = 0; i < PAIRS; i++) giveBack(take(1));
  return { exercise, machine: machineWith([0, 2048]), calls: script.calls };
}

/** One buffer from one allocator, between two samples, and then another when memory is in single frames. */
export function bufferScenario(allocator: 'kmalloc' | 'vmalloc', arch: Arch): Scenario {
  const script = new Script();
  const args = allocator === 'kmalloc' ? [BUFFER_BYTES, GFP_KERNEL] : [BUFFER_BYTES];
  for (const op of ['sample', allocator, 'sample', 'pinEveryOtherFrame', allocator])
    script.do(op, ...(op === allocator ? args : []));
  return { exercise: 'boot', machine: { ...machineWith([0, 1024]), arch }, calls: script.calls };
}
