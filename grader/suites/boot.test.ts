import { awkwardMachine, exercise, recordedWorkload, script } from 'kmemlab/testing';

const boot = exercise('boot');

boot.check('busy-workloads', (random) => {
  for (const [arch, workload] of [
    ['x86-64', 'forkexec'],
    ['i386-pae', 'tmpfs'],
  ] as const) {
    const calls = script();
    for (const [allocator, alloc, free] of [
      ['kmalloc', 'kmalloc', 'kfree'],
      ['pages', 'allocPages', 'freePages'],
    ] as const) {
      calls.replay(
        recordedWorkload(arch, allocator, workload, 400),
        (amount, gfp) =>
          allocator === 'pages' ? calls.keep(alloc, gfp, amount) : calls.keep(alloc, amount, gfp),
        (block) => calls.do(free, block),
      );
      calls.churn(
        random,
        16,
        () => calls.keep('vmalloc', random.int(1, 40_000)),
        (area) => calls.do('vfree', area),
      );
      calls.do('sample');
    }
    boot.play(awkwardMachine(random, { arch, framesPerZone: 256 }), calls);
  }
});
