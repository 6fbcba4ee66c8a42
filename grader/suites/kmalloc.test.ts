import {
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_HIGHMEM,
  __GFP_MOVABLE,
  __GFP_NORETRY,
  __GFP_ZERO,
  GFP_ATOMIC,
  GFP_KERNEL,
  GFP_NOFS,
  GFP_NOWAIT,
  GFP_USER,
  KMALLOC_MAX_CACHE_SIZE,
  KMALLOC_MAX_SIZE,
  PAGE_SIZE,
} from 'kmemlab/kernel';
import { awkwardMachine, exercise, profile, type Random, recordedWorkload, script } from 'kmemlab/testing';

const kmalloc = exercise('kmalloc');
const [toy, x86, pae] = ['toy', 'x86-64', 'i386-pae'].map(profile);
const LINUX_CLASSES = [8, 16, 32, 64, 96, 128, 192, 256, 512, 1024, 2048, 4096, 8192];

const around = (sizes: number[]) => sizes.flatMap((size) => [size - 1, size, size + 1]);
const anySize = (random: Random) => random.int(1, 2 ** random.int(3, 15));

/** Size classes are the machine's data, not constants. */
function withOddClasses(random: Random) {
  const sizeClasses = [
    16,
    8 * random.int(3, 7),
    160,
    8 * random.int(30, 60),
    1536,
    3072,
    KMALLOC_MAX_CACHE_SIZE,
  ];
  return { ...profile('x86-64'), sizeClasses };
}

kmalloc.check('class-edges', (random) => {
  for (const machine of [x86, withOddClasses(random)]) {
    const calls = script();
    for (const size of [...around(machine.sizeClasses ?? LINUX_CLASSES), 1, 2 ** 31, 2 ** 32 + 8])
      calls.do('sizeClass', size);
    kmalloc.play(machine, calls);
  }
  kmalloc.explore(random);
});

kmalloc.check('small-every-class', (random) => {
  for (const machine of [x86, pae, withOddClasses(random)]) {
    const calls = script();
    for (const size of around(machine.sizeClasses ?? LINUX_CLASSES).slice(0, -1))
      calls.do('kmalloc', size, GFP_KERNEL);
    kmalloc.play(machine, calls);
  }
  kmalloc.explore(random);
});

kmalloc.check('small-refused', () => {
  kmalloc.play(
    toy,
    'kmalloc(64, GFP_KERNEL) failAt 1; kmalloc(64, GFP_KERNEL); 26 x kmalloc(8192, GFP_KERNEL)',
  );
});

kmalloc.check('large-every-order', (random) => {
  const calls = script();
  const blocks = Array.from({ length: 10 }, (_, i) => PAGE_SIZE * 2 ** (i + 1));
  for (const size of [...around(blocks), 3 * PAGE_SIZE, 5 * PAGE_SIZE]) calls.do('kmalloc', size, GFP_KERNEL);
  kmalloc.play(x86, calls);
  kmalloc.explore(random);
});

kmalloc.check('large-limits', () => {
  const calls = script();
  for (const size of [2 * KMALLOC_MAX_SIZE, 2 ** 31, 2 ** 32, 2 ** 32 + 8, 2 ** 40])
    calls.do('kmalloc', size, GFP_KERNEL);
  kmalloc.play(x86, calls);
  kmalloc.play(toy, 'kmalloc(9000, GFP_KERNEL) failAt 1; 14 x kmalloc(9000, GFP_KERNEL)');
});

kmalloc.check('free-random', (random) => {
  for (const machine of [x86, awkwardMachine(random), toy]) {
    const calls = script();
    const free = (block: string) => {
      calls.do('ksize', block);
      calls.do('kfree', block);
    };
    calls.churn(random, 120, () => calls.keep('kmalloc', anySize(random), GFP_KERNEL), free).forEach(free);
    kmalloc.play(machine, calls);
  }
  // All of memory, twice over: the second time its frames have a history.
  const calls = script();
  for (const size of [4 * PAGE_SIZE, 8 * PAGE_SIZE, KMALLOC_MAX_CACHE_SIZE]) {
    const blocks = Array.from({ length: 25 }, () => calls.keep('kmalloc', size, GFP_KERNEL));
    for (const op of ['ksize', 'kfree']) for (const block of blocks) calls.do(op, block);
  }
  kmalloc.play(toy, calls);
});

kmalloc.check('bad-frees', (random) => {
  for (const machine of [toy, x86]) {
    kmalloc.play(
      machine,
      `a = kmalloc(64, GFP_KERNEL); b = kmalloc(20000, GFP_KERNEL)
       kfree(a+8); kfree(b+8); kfree(b+4096); kfree(8); kfree(0x5000); kfree(b+0x40000000)
       ksize(a); ksize(b); kfree(a); kfree(b); kfree(a); kfree(b)`,
    );
  }
  const calls = script();
  for (const size of [64, 9000]) {
    const block = calls.keep('kmalloc', size, GFP_KERNEL);
    for (const bit of [32, 40, 47, 48, 52]) calls.do('kfree', `${block}-${2 ** bit}`);
  }
  kmalloc.play(x86, calls);
  kmalloc.explore(random);
});

kmalloc.check('zero-size-everywhere', (random) => {
  kmalloc.play(
    x86,
    `a = kmalloc(0, GFP_ATOMIC|__GFP_DMA); b = kmalloc(0, GFP_KERNEL|__GFP_ZERO); c = kmalloc(8, GFP_KERNEL)
     ksize(a); ksize(null); kfree(a); kfree(b); kfree(a); ksize(c)`,
  );
  kmalloc.explore(random);
});

kmalloc.check('flags-every-path', (random) => {
  for (const machine of [x86, pae]) {
    const calls = script();
    for (const caller of [GFP_USER, GFP_NOWAIT, GFP_ATOMIC, GFP_NOFS | __GFP_NORETRY]) {
      for (const zone of [0, __GFP_DMA, __GFP_DMA32, __GFP_HIGHMEM, __GFP_HIGHMEM | __GFP_MOVABLE]) {
        for (const size of [96, 9000]) calls.do('kfree', calls.keep('kmalloc', size, caller | zone));
      }
    }
    kmalloc.play(machine, calls);
  }
  kmalloc.explore(random);
});

kmalloc.check('zeroing-slack', (random) => {
  const calls = script();
  for (const size of [1, 65, 8192, 8193, 20000, anySize(random)]) {
    // A dirty block first, so that the next one is recycled.
    calls.do('kfree', calls.keep('kmalloc', size, GFP_KERNEL));
    calls.do('kfree', calls.keep('kzalloc', size, GFP_ATOMIC | __GFP_DMA));
    calls.do('kfree', calls.keep('kmalloc', size, GFP_KERNEL | __GFP_ZERO));
    calls.do('kzalloc', size, GFP_KERNEL);
    calls.failAt(1);
  }
  for (const size of [0, KMALLOC_MAX_SIZE + 1]) calls.do('kzalloc', size, GFP_KERNEL);
  kmalloc.play(x86, calls);
  kmalloc.explore(random);
});

kmalloc.check('linux-workload', () => {
  for (const machine of [x86, pae]) {
    const calls = script();
    calls.replay(
      recordedWorkload(machine.arch, 'kmalloc', 'boot', 250),
      (size, gfp) => calls.keep('kmalloc', size, gfp),
      (block) => calls.do('kfree', block),
    );
    kmalloc.play(machine, calls);
  }
});

kmalloc.check('growth', () => {
  const holding = (blocks: number) => {
    const calls = script();
    const kinds = [64, 9000].map((size) => {
      const alloc = () => calls.keep('kmalloc', size, GFP_KERNEL);
      return { alloc, live: Array.from({ length: blocks / 2 }, alloc) };
    });
    const phases = kinds.flatMap(({ alloc, live }) =>
      calls.turnOver(live, 10, alloc, (block) => calls.do('kfree', block)),
    );
    return { machine: x86, calls, phases };
  };
  const large = holding(400);
  kmalloc.playGrowth(holding(4), large, large.phases, holding(40));
});
