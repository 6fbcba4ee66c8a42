import { PAGE_SIZE } from 'kmemlab/kernel';
import { awkwardMachine, exercise, profile, recordedWorkload, script } from 'kmemlab/testing';

const faults = exercise('faults');
const [toy, x86, pae] = ['toy', 'x86-64', 'i386-pae'].map(profile);
const [READONLY, WRITABLE] = [0, 1];

/** Addresses at which a new table starts, up to the root's. The referee skips those that PAE does not have. */
const EDGES = [2 ** 21, 2 ** 30, 2 ** 31, 2 ** 32, 2 ** 39, 2 ** 46];

faults.check('reserve-edges', (random) => {
  faults.play(
    x86,
    `mmap(0, 1, writable); mmap(0, 1, writable); mmap(0x8000, 0, writable); mmap(0x8000, 8193, readonly)
     mmap(0xa000, 1, writable); mmap(0x7000, 4097, writable); mmap(0x9000, 1, writable); mmap(0x6000, 0x8000, writable)
     mmap(0x7000, 4096, writable); mmap(0xb000, 4096, writable); mmap(0xc001, 1, writable)
     mmap(0x100008000, 0x200000000, writable); mmap(0x300007000, 4096, writable); mmap(0x300008000, 4096, writable)`,
  );
  faults.play(
    x86,
    `mmap(0, ${2 ** 44}, writable); mmap(4096, 1, writable); mmap(${2 ** 44 - 4096}, 1, writable)`,
  );
  faults.play(x86, `2 x mmap(${2 ** 47 - 4096}, 4096, writable)`);
  faults.play(pae, '2 x mmap(0xbffff000, 4096, writable)');
  faults.explore(random);
});

faults.check('touch-everywhere', (random) => {
  for (const machine of [x86, pae, awkwardMachine(random)]) {
    const calls = script();
    calls.do('mmap', 0, 1, WRITABLE);
    calls.do('write', 0);
    for (const edge of EDGES) {
      calls.do('mmap', edge - 2 * PAGE_SIZE, 4 * PAGE_SIZE - 1, WRITABLE);
      for (const off of random.shuffled([-2 * PAGE_SIZE, -1, 0, 2 * PAGE_SIZE - 1]))
        calls.do(random.pick(['read', 'write']), edge + off);
    }
    faults.play(machine, calls);
  }
  faults.explore(random);
});

faults.check('protection-edges', (random) => {
  for (const machine of [x86, pae]) {
    const calls = script();
    calls.do('read', 0);
    for (const edge of EDGES) {
      // The read-only page is touched first, and shares its tables with a writable one.
      calls.do('mmap', edge, PAGE_SIZE, READONLY);
      calls.do('mmap', edge + PAGE_SIZE, PAGE_SIZE, WRITABLE);
      for (const op of ['write', 'read', 'write']) calls.do(op, edge + random.int(0, 4095));
      for (const off of [PAGE_SIZE, 2 * PAGE_SIZE, -1])
        for (const op of ['read', 'write']) calls.do(op, edge + off);
    }
    faults.play(machine, calls);
  }
  faults.explore(random);
});

faults.check('unmap-everywhere', (random) => {
  for (const machine of [x86, pae]) {
    const calls = script();
    for (const edge of EDGES) {
      const start = edge - 2 * PAGE_SIZE;
      for (const [page, pages] of [
        [-1, 1],
        [0, 5],
        [5, 1],
      ])
        calls.do('mmap', start + page * PAGE_SIZE, pages * PAGE_SIZE, WRITABLE);
      for (const page of [-1, 0, 2, 4, 5]) calls.do('write', start + page * PAGE_SIZE);
      calls.do('munmap', start, 4 * PAGE_SIZE + 1);
    }
    // Nothing here was ever touched, so it has no tables.
    calls.do('mmap', 2 ** 29, PAGE_SIZE, WRITABLE);
    calls.do('munmap', 2 ** 29, PAGE_SIZE);
    faults.play(machine, calls);
  }
  faults.explore(random);
});

faults.check('ranges-random', (random) => faults.explore(random));

faults.check('linux-workload', () => {
  // Each recorded allocation of a page becomes the first touch of one, and each free its munmap.
  const calls = script();
  const addressOf = (id: number) => 0x7f00_0000_0000 + id * PAGE_SIZE;
  calls.do('mmap', addressOf(0), 2 ** 30, WRITABLE);
  for (const { op, id } of recordedWorkload('x86-64', 'pages', 'forkexec', 200)) {
    if (op === 'alloc') calls.do('write', addressOf(id));
    else calls.do('munmap', addressOf(id), PAGE_SIZE);
  }
  faults.play(x86, calls);
});

faults.check('oom-every-point', (random) => {
  for (let n = 1; n <= 4; n++)
    faults.play(x86, `mmap(0x4000, 4096, writable); write(0x4000) failAt ${n}; write(0x4000)`);
  const calls = script();
  calls.do('mmap', 0, 80 * PAGE_SIZE, WRITABLE);
  for (let page = 0; page < 66; page++) calls.do('write', page * PAGE_SIZE);
  calls.do('munmap', 0, PAGE_SIZE);
  calls.do('write', 70 * PAGE_SIZE);
  faults.play(toy, calls);
  faults.explore(random);
});

faults.check('growth', () => {
  const reserving = (pages: number) => {
    const calls = script();
    for (let i = 1; i <= 10; i++) {
      calls.do('mmap', i * 2 ** 30, pages * PAGE_SIZE, WRITABLE);
      calls.do('write', i * 2 ** 30 + (pages - 1) * PAGE_SIZE);
    }
    return { machine: x86, calls };
  };
  faults.playGrowth(reserving(1), reserving(1024), 20, reserving(32));

  const filling = (pages: number) => {
    const calls = script();
    calls.do('mmap', 0, pages * PAGE_SIZE, WRITABLE);
    for (let page = 0; page < pages; page++) calls.do('write', page * PAGE_SIZE);
    return { machine: x86, calls };
  };
  faults.playGrowth(filling(16), filling(1024), 10, filling(128));
});
