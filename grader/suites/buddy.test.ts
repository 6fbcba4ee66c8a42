import {
  MAX_PAGE_ORDER,
  PAGE_SIZE,
  ZONE_DMA,
  ZONE_DMA32,
  ZONE_HIGHMEM,
  ZONE_MOVABLE,
  ZONE_NORMAL,
} from 'kmemlab/kernel';
import {
  exercise,
  type MachineSpec,
  machineWith,
  profile,
  recordedWorkload,
  script,
  type Script,
} from 'kmemlab/testing';

const buddy = exercise('buddy');
const toy = profile('toy');
const TYPES = {
  DMA: ZONE_DMA,
  DMA32: ZONE_DMA32,
  NORMAL: ZONE_NORMAL,
  HIGHMEM: ZONE_HIGHMEM,
  MOVABLE: ZONE_MOVABLE,
};
const ABOVE_4_GIB = 2 ** 20;

const zonesOf = (machine: MachineSpec) => machine.zones.map(({ name }) => TYPES[name]);

function countAll(calls: Script, machine: MachineSpec) {
  for (const zone of zonesOf(machine)) calls.do('freeBlockCounts', zone);
  return calls;
}

buddy.check('order-edges', (random) => {
  const calls = script();
  for (let order = 0; order <= MAX_PAGE_ORDER + 1; order++) {
    for (const off of [-1, 0, 1]) calls.do('orderForSize', PAGE_SIZE * 2 ** order + off);
  }
  for (const bytes of [2, 100, 2048, 3000]) calls.do('orderForSize', bytes);
  for (let i = 0; i < 20; i++) calls.do('orderForSize', random.int(1, 2 ** random.int(12, 24)));
  buddy.play(toy, calls);
  buddy.explore(random);
});

buddy.check('order-huge', () => {
  const calls = script();
  for (let power = 24; power <= 47; power++)
    for (const off of [0, 1]) calls.do('orderForSize', 2 ** power + off);
  buddy.play(toy, calls);
});

buddy.check('pairs-random', (random) => buddy.explore(random));

buddy.check('boot-awkward', (random) => buddy.explore(random));

buddy.check('boot-large', (random) => {
  const high = ABOVE_4_GIB + random.int(1, 1000);
  buddy.play(
    machineWith([0, 2048 + random.int(1, 500)], [high, high + 2200]),
    'freeBlockCounts(ZONE_NORMAL)',
  );
});

buddy.check('alloc-smallest', (random) => {
  // One free block of each order up to 6, and one of the top order.
  for (const machine of [machineWith([1, 128], [1024, 2048]), machineWith([0, 1024], [2048, 2175])]) {
    const calls = script();
    for (const order of [...random.shuffled([0, 1, 2, 3, 4, 5]), 2, 0, 7, 6, 8]) {
      calls.do('allocBlock', ZONE_NORMAL, order);
      calls.do('freeBlockCounts', ZONE_NORMAL);
    }
    buddy.play(machine, calls);
  }
});

buddy.check('alloc-exhaust', () => {
  buddy.play(toy, 'allocBlock(ZONE_DMA, 5); 17 x allocBlock(ZONE_DMA, 0); allocBlock(ZONE_MOVABLE, 0)');
  buddy.play(
    machineWith([0, 2048]),
    `allocBlock(ZONE_NORMAL, 11); allocBlock(ZONE_NORMAL, 32); 3 x allocBlock(ZONE_NORMAL, 10)
     allocBlock(ZONE_NORMAL, 0); freeBlockCounts(ZONE_NORMAL)`,
  );
});

buddy.check('alloc-random', (random) => buddy.explore(random));

buddy.check('merge-limits', () => {
  const emptiedAndRefilled = (machine: MachineSpec, order: number, count: number) => {
    const calls = script();
    const blocks = zonesOf(machine).flatMap((zone) =>
      Array.from({ length: count }, () => calls.keep('allocBlock', zone, order)),
    );
    for (const block of blocks) calls.do('freeBlock', block);
    buddy.play(machine, countAll(calls, machine));
  };
  const twoZones = machineWith([4, 8]);
  twoZones.zones.unshift({ name: 'DMA', ranges: [[0, 4]] });
  emptiedAndRefilled(twoZones, 1, 2);
  emptiedAndRefilled(machineWith([8, 10], [11, 16]), 0, 7);
  emptiedAndRefilled(machineWith([2048, 4096]), 9, 4);
  emptiedAndRefilled({ ...machineWith([1, 4], [ABOVE_4_GIB, ABOVE_4_GIB + 6]), memoryModel: 'sparse' }, 0, 9);
});

buddy.check('merge-seams', (random) => {
  const [first, second] = [random.int(1, 15), random.int(17, 31)];
  buddy.play(
    machineWith([second, 32], [0, first], [first, second]),
    'freeBlockCounts(ZONE_NORMAL); allocBlock(ZONE_NORMAL, 5)',
  );
  buddy.play(machineWith([8, 12], [12, 16]), 'freeBlockCounts(ZONE_NORMAL); allocBlock(ZONE_NORMAL, 3)');
});

buddy.check('merge-random', (random) => buddy.explore(random));

buddy.check('linux-workload', () => {
  const calls = script();
  calls.replay(
    recordedWorkload('x86-64', 'pages', 'forkexec', 600),
    (order) => calls.keep('allocBlock', ZONE_NORMAL, order),
    (block) => calls.do('freeBlock', block),
  );
  calls.do('freeBlockCounts', ZONE_NORMAL);
  buddy.play(machineWith([ABOVE_4_GIB - 300, ABOVE_4_GIB + 1100]), calls);
});

buddy.check('bad-free-kinds', (random) => {
  const lookAfterEach = (...calls: string[]) =>
    calls.map((call) => `${call}; freeBlockCounts(ZONE_NORMAL)`).join('\n');
  buddy.play(
    machineWith([0, 16], [20, 24]),
    lookAfterEach(
      'a = allocBlock(ZONE_NORMAL, 2); b = allocBlock(ZONE_NORMAL, 2); c = allocBlock(ZONE_NORMAL, 0)',
      ...['a, 1', 'a, 3', 'b, 0', 'c, 1', 'a+1, 0', 'a+2, 1', '17, 0', '5000, 0', 'c, 11'].map(
        (args) => `freeBlock(${args})`,
      ),
      'freeBlock(a); freeBlock(b); freeBlock(c)',
      ...['a', 'b', 'c', '0, 4', '0, 0'].map((args) => `freeBlock(${args})`),
    ),
  );
  buddy.play(
    machineWith([8, 10]),
    lookAfterEach(
      'a = allocBlock(ZONE_NORMAL, 0); b = allocBlock(ZONE_NORMAL, 0)',
      'freeBlock(8, 1)',
      'freeBlock(a); freeBlock(b)',
      'freeBlock(8, 0)',
      'freeBlock(9, 0)',
    ),
  );
  buddy.explore(random);
});

buddy.check('growth', () => {
  // Every other frame is free, so the list of order 0 is as long as it can be.
  const fragmented = (frames: number) => {
    const calls = script();
    const pages = Array.from({ length: frames }, () => calls.keep('allocBlock', ZONE_NORMAL, 0));
    for (let i = 0; i < frames; i += 2) calls.do('freeBlock', pages[i]);
    // Each of these frees finds its buddy in that list: at its old end, at its new end, and anywhere. None merges twice.
    const [last, stride] = [frames - 1, 4 * Math.floor((frames - 32) / 16)];
    const [oldest, newest] = [
      [1, 5, 9, 13],
      [last, last - 4, last - 8, last - 12],
    ];
    const scattered = [2, 0, 3, 1].map((n) => 17 + n * stride);
    for (const i of [...oldest, ...newest, ...scattered]) calls.do('freeBlock', pages[i]);
    for (const order of [1, 0]) for (let i = 0; i < 10; i++) calls.do('allocBlock', ZONE_NORMAL, order);
    return { machine: machineWith([0, frames]), calls };
  };
  buddy.playGrowth(fragmented(64), fragmented(2048), [4, 4, 4, 10, 10], fragmented(360));
});
