import {
  awkwardMachine,
  exercise,
  machineWith,
  type Random,
  recordedWorkload,
  script,
  type Script,
} from 'kmemlab/testing';

const freelist = exercise('freelist');
const LOOK = 'countFree(); countFragments(); largestFragment()';
const ABOVE_4_GIB = 2 ** 20;

function look(calls: Script) {
  for (const op of ['countFree', 'countFragments', 'largestFragment']) calls.do(op);
  return calls;
}

/** Ranges of these lengths that do not touch, so nothing coalesces. One starts at frame 0. */
function islands(random: Random, lengths: number[]) {
  const ranges = random.shuffled(lengths).map((length, i): [number, number] => {
    const start = i * 200 + (i > 2 ? ABOVE_4_GIB : 0);
    return [start, start + length];
  });
  return machineWith(...random.shuffled(ranges));
}

freelist.check('boot-machines', (random) => {
  freelist.play(islands(random, [1, 9, 10, 100, random.int(2, 150)]), LOOK);
  freelist.play(machineWith([0, 1]), LOOK);
  freelist.play(machineWith(), LOOK);
  freelist.play(machineWith([1, 2 ** 21]), LOOK);
  freelist.explore(random);
});

freelist.check('alloc-exhaust', (random) => {
  freelist.play(machineWith([1, 2 ** 21]), `allocFrames(1); allocFrames(${ABOVE_4_GIB}); ${LOOK}`);
  freelist.play(machineWith([0, 5]), `allocFrames(6); 6 x allocFrames(1); ${LOOK}`);
  freelist.play(
    islands(random, [2, 9, 10, 30]),
    `allocFrames(31); allocFrames(30); allocFrames(11); allocFrames(10); allocFrames(9); ${LOOK}`,
  );
});

freelist.check('alloc-random', (random) => freelist.explore(random));

freelist.check('free-islands', (random) => {
  const lengths = [40, 12, 10, 9, 1];
  const calls = script();
  for (let round = 0; round < 2; round++) {
    const runs = lengths.map((length) => calls.keep('allocFrames', length));
    for (const run of random.shuffled(runs)) look(calls).do('freeFrames', run);
  }
  freelist.play(islands(random, lengths), look(calls));
  freelist.explore(random);
});

freelist.check('coalesce-random', (random) => {
  freelist.play(machineWith([12, 16], [0, 4], [4, 12], [17, 20]), `${LOOK}; allocFrames(16)`);
  for (let i = 0; i < 3; i++) {
    const calls = script();
    const free = (run: string) => {
      calls.do('freeFrames', run);
      look(calls);
    };
    random
      .shuffled(calls.churn(random, 100, () => calls.keep('allocFrames', random.int(1, 9)), free))
      .forEach(free);
    freelist.play(awkwardMachine(random, { framesPerZone: 40 }), calls);
  }
  freelist.explore(random);
});

freelist.check('linux-workload', () => {
  const calls = script();
  calls.replay(
    recordedWorkload('x86-64', 'pages', 'forkexec', 500),
    (order) => calls.keep('allocFrames', 2 ** order),
    (run) => calls.do('freeFrames', run),
  );
  freelist.play(machineWith([1, 900]), look(calls));
});

freelist.check('bad-free-kinds', (random) => {
  const frees = ['a, 3', 'a, 5', 'a, 8', 'a, 0', 'a+1, 3', 'a+1, 4', '500, 1', 'a', 'a', 'b', 'b', '0, 12'];
  freelist.play(
    machineWith([0, 12]),
    `a = allocFrames(4); b = allocFrames(4); ${frees.map((args) => `freeFrames(${args}); ${LOOK}`).join('\n')}`,
  );
  freelist.play(
    machineWith([0, 70_000]),
    `a = allocFrames(65540); freeFrames(a+1, 4); freeFrames(a, 4); ${LOOK}`,
  );
  freelist.explore(random);
});

freelist.check('growth', () => {
  const scaled = (unit: number) => {
    const calls = script();
    for (let i = 0; i < 5; i++) {
      const runs = [1, 2, 3].map((units) => calls.keep('allocFrames', units * unit));
      for (const run of runs) look(calls).do('freeFrames', run);
    }
    return { machine: machineWith([0, 8 * unit]), calls };
  };
  freelist.playGrowth(scaled(1), scaled(512), 75, scaled(23));
});
