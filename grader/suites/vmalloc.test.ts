import { GFP_KERNEL, PAGE_SIZE } from 'kmemlab/kernel';
import {
  awkwardMachine,
  exercise,
  type MachineSpec,
  profile,
  type Random,
  recordedWorkload,
  script,
} from 'kmemlab/testing';

const vmalloc = exercise('vmalloc');
const [toy, x86, pae] = ['toy', 'x86-64', 'i386-pae'].map(profile);

/** How many pages one table of each level of x86-64 covers. */
const [PTE_TABLE, PMD_TABLE, PUD_TABLE] = [2 ** 9, 2 ** 18, 2 ** 27];

/** A small window with a boundary between tables in it. PAE's own window starts two pages before one. */
const straddling = (machine: MachineSpec, pages: number, boundary = PUD_TABLE): MachineSpec => ({
  ...machine,
  window: [machine.arch === 'x86-64' ? boundary - 2 : 0, pages],
});
const anySize = (random: Random, pages: number) =>
  random.int(1, pages) * PAGE_SIZE - random.pick([0, 0, 1, 4095]);

vmalloc.check('arithmetic-edges', (random) => {
  for (const [machine, span] of [
    [x86, 2 ** 45],
    [pae, 2 ** 26],
  ] as const) {
    const calls = script();
    for (const size of [4095, 8192, 8193, 2 ** 31, 2 ** 32 + 1, random.int(1, 2 ** 30)])
      calls.do('areaSize', size);
    for (const offset of [span - 1, ...Array.from({ length: 8 }, () => random.int(0, span - 1))]) {
      for (let level = 0; level < 4; level++) calls.do('tableIndex', offset, level);
    }
    vmalloc.play(machine, calls);
  }
  vmalloc.explore(random);
});

vmalloc.check('map-boundaries', (random) => {
  const places = (edges: number[], last: number) => [
    0,
    last,
    random.int(3, 500),
    ...edges.flatMap((edge) => [edge - 1, edge]),
  ];
  const machines: [MachineSpec, number[]][] = [
    [x86, places([PTE_TABLE, PMD_TABLE, PUD_TABLE], 2 ** 33 - 1)],
    [pae, places([2, PTE_TABLE + 2], 30_719)],
    [awkwardMachine(random), places([PTE_TABLE], 3000)],
  ];
  for (const [machine, pages] of machines) {
    const calls = script();
    for (const page of random.shuffled(pages)) calls.do('mapPage', page * PAGE_SIZE);
    vmalloc.play(machine, calls);
  }
  vmalloc.explore(random);
});

vmalloc.check('map-twice', () => {
  for (const machine of [toy, x86])
    vmalloc.play(machine, 'mapPage(0x3000); mapPage(0x3000); mapPage(0x4000)');
});

vmalloc.check('to-page-everywhere', (random) => {
  for (const machine of [x86, pae]) {
    const calls = script();
    const pages = [1, 2, random.int(3, 30_000), PMD_TABLE + 5, PUD_TABLE + 7];
    for (const page of pages) {
      calls.do('vmallocToPage', page * PAGE_SIZE);
      calls.do('mapPage', page * PAGE_SIZE);
      for (const off of [-1, 0, 4095, 4096, PTE_TABLE * PAGE_SIZE])
        calls.do('vmallocToPage', page * PAGE_SIZE + off);
    }
    vmalloc.play(machine, calls);
  }
  vmalloc.explore(random);
});

vmalloc.check('alloc-machines', (random) => {
  for (const machine of [x86, pae, straddling(x86, 40), straddling(awkwardMachine(random), 40, PTE_TABLE)]) {
    const calls = script();
    calls.do('fragment', 0);
    for (const size of [5 * PAGE_SIZE, 1, PAGE_SIZE + 1, anySize(random, 6)]) calls.do('vmalloc', size);
    vmalloc.play(machine, calls);
  }
  vmalloc.play(pae, 'a = vmalloc(516*4096); vmallocToPage(a+515*4096)');
  vmalloc.explore(random);
});

vmalloc.check('alloc-limits', () => {
  vmalloc.play(toy, '9 x vmalloc(4096)');
  vmalloc.play(straddling(x86, 8), 'vmalloc(8*4096); vmalloc(7*4096+1); vmalloc(7*4096); vmalloc(1)');
  vmalloc.play({ ...toy, window: [0, 200] }, 'vmalloc(64*4096+1); vmalloc(0); vmalloc(1)');
  vmalloc.play(x86, 'vmalloc(0x10000000000); vmalloc(0x200001000); vmalloc(4096)');
});

vmalloc.check('free-random', (random) => vmalloc.explore(random));

vmalloc.check('free-reuses-gaps', (random) => {
  // The window is full, so each new area fits only where one was freed, and only exactly.
  const calls = script();
  const areas = Array.from({ length: 8 }, () => calls.keep('vmalloc', PAGE_SIZE));
  for (const i of random.shuffled([0, 3, 7])) {
    calls.do('vfree', areas[i]);
    calls.do('vmalloc', 2 * PAGE_SIZE);
    areas[i] = calls.keep('vmalloc', PAGE_SIZE);
  }
  for (const i of [2, 4, 3]) calls.do('vfree', areas[i]);
  calls.do('vmalloc', 5 * PAGE_SIZE);
  vmalloc.play(toy, calls);
});

vmalloc.check('bad-frees', () => {
  for (const machine of [toy, x86]) {
    vmalloc.play(
      machine,
      `vfree(0x5000); a = vmalloc(8192); b = vmalloc(1)
       vfree(a+1); vfree(a+4096); vfree(a+8192); vfree(16); vfree(b+0x100000000); vfree(null)
       vfree(a); vfree(a); vfree(b); vfree(b)`,
    );
  }
});

vmalloc.check('linux-workload', () => {
  // Only the rhythm is Linux's: these sizes went to kmalloc.
  const calls = script();
  calls.replay(
    recordedWorkload('x86-64', 'kmalloc', 'forkexec', 100),
    (size) => calls.keep('vmalloc', size),
    (area) => calls.do('vfree', area),
  );
  vmalloc.play(x86, calls);
});

vmalloc.check('rollback-every-point', (random) => {
  // A table is made once, so a failure there needs a fresh machine. The area crosses into new tables midway.
  for (const [machine, requests] of [
    [straddling(x86, 5), 11],
    [straddling(pae, 5), 8],
  ] as const) {
    for (let n = 1; n <= requests; n++) {
      vmalloc.play(machine, `a = vmalloc(4*4096) failAt ${n}; vfree(a); b = vmalloc(4*4096); vfree(b)`);
    }
  }
  vmalloc.play(
    x86,
    'mapPage(0) failAt 1; mapPage(0) failAt 2; mapPage(0x40000000) failAt 2; mapPage(0x1000)',
  );
  vmalloc.explore(random);
});

vmalloc.check('rollback-exhaustion', () => {
  vmalloc.play(
    { ...toy, window: [0, 128] },
    'a = vmalloc(30*4096); vmalloc(40*4096); vmalloc(40*4096); b = vmalloc(4096); vfree(a); vmalloc(50*4096)',
  );
  vmalloc.play({ ...toy, window: [0, 128] }, 'vmalloc(63*4096); vmalloc(64*4096)');
});

vmalloc.check('kv-paths', (random) => {
  for (const machine of [x86, pae]) {
    vmalloc.play(
      machine,
      `a = kvmalloc(4096, GFP_KERNEL); kvmalloc(4096, GFP_KERNEL) failAt 1; b = kvmalloc(4097, GFP_USER) failAt 1
       c = kvmalloc(4097, GFP_USER); d = kvmalloc(0, GFP_KERNEL); e = kvmalloc(9000, GFP_ATOMIC)
       fragment(0); kvmalloc(9000, GFP_ATOMIC); kvmalloc(9000, GFP_NOFS); f = kvmalloc(9000, GFP_KERNEL)
       kvfree(a); kvfree(b); kvfree(c); kvfree(d); kvfree(e); kvfree(f); kvfree(null); kvfree(f)`,
    );
  }
  const calls = script();
  calls.do('fragment', 0);
  calls.do('kvfree', calls.keep('kvmalloc', 15 * PAGE_SIZE, GFP_KERNEL));
  calls.do('kvmalloc', 16 * PAGE_SIZE, GFP_KERNEL);
  vmalloc.play(toy, calls);
  vmalloc.play(x86, 'kvmalloc(0x400001, GFP_ATOMIC); kvmalloc(0x400001, GFP_NOFS)');
  vmalloc.explore(random);
});

vmalloc.check('growth', () => {
  // The page that comes and goes lies after the four areas, and then, once the first area has gone, before them.
  const holding = (pages: number) => {
    const calls = script();
    const first = calls.keep('vmalloc', PAGE_SIZE);
    for (let i = 0; i < 4; i++) calls.do('vmalloc', pages * PAGE_SIZE);
    for (let i = 0; i < 20; i++) {
      if (i === 10) calls.do('vfree', first);
      calls.do('vfree', calls.keep('vmalloc', PAGE_SIZE));
    }
    return { machine: x86, calls };
  };
  vmalloc.playGrowth(holding(1), holding(80), [20, 21], holding(9));
});
