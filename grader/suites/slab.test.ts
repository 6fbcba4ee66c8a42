import {
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_HIGHMEM,
  __GFP_NORETRY,
  GFP_ATOMIC,
  GFP_KERNEL,
  GFP_NOFS,
} from 'kmemlab/kernel';
import { awkwardMachine, exercise, profile, recordedWorkload, script, type Script } from 'kmemlab/testing';

const slab = exercise('slab');
const [toy, x86, pae] = ['toy', 'x86-64', 'i386-pae'].map(profile);

const take = (calls: Script, cache: string, count: number) =>
  Array.from({ length: count }, () => calls.keep('kmemCacheAlloc', cache, GFP_KERNEL));

slab.check('sizes-and-alignments', (random) => {
  for (const machine of [x86, pae]) {
    const calls = script();
    for (const [size, align] of [
      [8, 8],
      [9, 8],
      [24, 16],
      [96, 32],
      [65, 64],
      [200, 256],
      [random.int(8, 900), 8],
    ]) {
      take(calls, calls.keep('kmemCacheCreate', size, align), 2);
    }
    for (const [size, align] of [
      [10, 4096],
      [4096, 4096],
      [4097, 8],
      [8192, 4096],
    ])
      take(calls, calls.keep('kmemCacheCreate', size, align), 1);
    slab.play(machine, calls);
  }
  slab.explore(random);
});

slab.check('fill-every-slab', (random) => {
  const calls = script();
  // More than the largest slab holds, so each cache must fill one and go on to another.
  for (const size of [200, 8 * random.int(70, 120), 1500, 3000, 4096, 5000, 8192]) {
    take(calls, calls.keep('kmemCacheCreate', size, 8), Math.floor(32_768 / size) + 2);
  }
  slab.play(x86, calls);
  slab.explore(random);
});

slab.check('refused', () => {
  slab.play(
    toy,
    'c = kmemCacheCreate(4096, 8); kmemCacheAlloc(c, GFP_KERNEL) failAt 1; 50 x kmemCacheAlloc(c, GFP_KERNEL)',
  );
});

slab.check('reuse-random', (random) => {
  for (const machine of [x86, awkwardMachine(random), toy]) {
    const calls = script();
    const caches = [8 * random.int(80, 180), 2048, 5000].map((size) =>
      calls.keep('kmemCacheCreate', size, 8),
    );
    const cacheOf = new Map<string, string>();
    const alloc = () => {
      const cache = random.pick(caches);
      const [object] = take(calls, cache, 1);
      cacheOf.set(object, cache);
      return object;
    };
    // No cache is ever emptied far enough for part 4 to matter.
    for (let round = 0; round < 25; round++) {
      const objects = Array.from({ length: 4 }, alloc);
      for (const object of random.shuffled(objects).slice(2))
        calls.do('kmemCacheFree', cacheOf.get(object) ?? '', object);
    }
    slab.play(machine, calls);
  }
  const calls = script();
  const cache = calls.keep('kmemCacheCreate', 1000, 8);
  const objects = take(calls, cache, 70);
  for (const i of [0, 33, 34, 69]) calls.do('kmemCacheFree', cache, objects[i]);
  take(calls, cache, 40);
  slab.play(x86, calls);
  slab.explore(random);
});

slab.check('empty-slabs', (random) => {
  const calls = script();
  const caches = [3000, 8192].map((size) => calls.keep('kmemCacheCreate', size, 8));
  for (let round = 0; round < 2; round++) {
    for (const cache of caches) {
      const [kept, ...others] = random.shuffled(take(calls, cache, 70));
      for (const object of others) calls.do('kmemCacheFree', cache, object);
      // The slabs that were kept must be used before any new one.
      for (const object of take(calls, cache, 45)) calls.do('kmemCacheFree', cache, object);
      for (let i = 0; i < 2; i++) calls.do('kmemCacheShrink', cache);
      calls.do('kmemCacheFree', cache, kept);
      calls.do('kmemCacheShrink', cache);
    }
  }
  slab.play(x86, calls);
  slab.explore(random);
});

slab.check('linux-workload', () => {
  const calls = script();
  const sizes = [32, 96, 192, 512, 2048, 8192];
  const caches = sizes.map((size) => calls.keep('kmemCacheCreate', size, 32));
  const cacheOf = new Map<string, string>();
  calls.replay(
    recordedWorkload('x86-64', 'kmalloc', 'forkexec', 500),
    (size) => {
      const cache = caches.find((_, i) => sizes[i] >= size) ?? caches[0];
      const [object] = take(calls, cache, 1);
      cacheOf.set(object, cache);
      return object;
    },
    (object) => calls.do('kmemCacheFree', cacheOf.get(object) ?? '', object),
  );
  for (const cache of caches) calls.do('kmemCacheShrink', cache);
  slab.play(x86, calls);
});

slab.check('bad-free-kinds', (random) => {
  slab.play(
    toy,
    `c = kmemCacheCreate(1000, 8); d = kmemCacheCreate(1000, 8)
     a = kmemCacheAlloc(c, GFP_KERNEL); b = kmemCacheAlloc(c, GFP_KERNEL); e = kmemCacheAlloc(d, GFP_KERNEL)
     kmemCacheFree(d, a); kmemCacheFree(c, a+8); kmemCacheFree(c, a+1); kmemCacheFree(c, 0x5000); kmemCacheFree(d, e+1000)
     kmemCacheFree(c, a); kmemCacheFree(c, a); kmemCacheFree(c, b); kmemCacheFree(c, a); kmemCacheFree(c, b)
     kmemCacheFree(d, e); 40 x kmemCacheAlloc(c, GFP_KERNEL)`,
  );
  slab.explore(random);
});

slab.check('flags-every-mask', (random) => {
  const calls = script();
  for (const dma of [0, 1]) {
    for (const caller of [GFP_ATOMIC, GFP_NOFS | __GFP_NORETRY]) {
      for (const zone of [0, __GFP_DMA, __GFP_DMA32, __GFP_HIGHMEM])
        calls.do('kmemCacheAlloc', calls.keep('kmemCacheCreate', 512, 8, dma), caller | zone);
    }
  }
  slab.play(pae, calls);
  slab.explore(random);
});

slab.check('growth', () => {
  const holding = (objects: number) => {
    const calls = script();
    const cache = calls.keep('kmemCacheCreate', 8192, 8);
    const phases = calls.turnOver(
      take(calls, cache, objects),
      10,
      () => take(calls, cache, 1)[0],
      (object) => calls.do('kmemCacheFree', cache, object),
    );
    return { machine: x86, calls, phases };
  };
  const large = holding(600);
  slab.playGrowth(holding(12), large, large.phases, holding(84));

  // Every slab is partly used.
  const halved = (objects: number) => {
    const calls = script();
    const cache = calls.keep('kmemCacheCreate', 8192, 8);
    const free = (object: string) => calls.do('kmemCacheFree', cache, object);
    take(calls, cache, 2 * objects)
      .filter((_, i) => i % 2 === 1)
      .forEach(free);
    for (let i = 0; i < 10; i++) take(calls, cache, 1).forEach(free);
    return { machine: x86, calls };
  };
  slab.playGrowth(halved(12), halved(600), 20, halved(84));
});
