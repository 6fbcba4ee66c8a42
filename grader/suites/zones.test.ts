import {
  __GFP_DIRECT_RECLAIM,
  __GFP_DMA,
  __GFP_FS,
  __GFP_HIGH,
  __GFP_HIGHMEM,
  __GFP_IO,
  __GFP_MEMALLOC,
  __GFP_NOMEMALLOC,
  __GFP_ZERO,
  __GFP_ATOMIC,
  GFP_ATOMIC,
  GFP_HIGHUSER,
  GFP_KERNEL,
  GFP_NOFS,
  GFP_NOIO,
  GFP_NOWAIT,
  GFP_USER,
  ZONE_DMA,
  ZONE_DMA32,
  ZONE_HIGHMEM,
  ZONE_MOVABLE,
  ZONE_NORMAL,
} from 'kmemlab/kernel';
import {
  awkwardMachine,
  exercise,
  type MachineSpec,
  machineWith,
  profile,
  recordedWorkload,
  script,
} from 'kmemlab/testing';

const zones = exercise('zones');
const [toy, x86, pae] = ['toy', 'x86-64', 'i386-pae'].map(profile);

// The referee skips a call about a zone that the machine does not configure.
const ZONES = [ZONE_DMA, ZONE_DMA32, ZONE_NORMAL, ZONE_HIGHMEM, ZONE_MOVABLE];
const CALLERS = [
  GFP_ATOMIC,
  GFP_NOWAIT,
  GFP_NOIO,
  GFP_NOFS,
  GFP_KERNEL,
  GFP_NOIO | __GFP_FS,
  __GFP_DIRECT_RECLAIM,
  __GFP_IO | __GFP_FS,
];
const [CLEAN, SWAP, FILES] = [0, 1, 2];
const TOY_IS_FULL = 'setFree(ZONE_DMA, 0); setFree(ZONE_NORMAL, 0); setFree(ZONE_HIGHMEM, 0)';

zones.check('gfp-all-masks', (random) => {
  for (const machine of [x86, pae, machineWith([8, 16]), awkwardMachine(random)]) {
    const calls = script();
    for (let bits = 0; bits < 16; bits++) {
      for (const rest of [0, random.pick([GFP_KERNEL, GFP_USER, GFP_ATOMIC])])
        calls.do('gfpZone', rest | bits);
    }
    zones.play(machine, calls);
  }
  const emptyDma = profile('toy');
  emptyDma.zones[0].ranges = [];
  zones.play(emptyDma, 'gfpZone(GFP_KERNEL|__GFP_DMA)');
  zones.explore(random);
});

zones.check('zonelist-machines', (random) => {
  const hollow = profile('x86-64');
  hollow.zones[0].ranges = [[0, 1]];
  hollow.zones[1].ranges = [];
  for (const machine of [x86, pae, hollow, awkwardMachine(random)]) {
    const calls = script();
    // A zone that happens to be full right now stays on the list.
    calls.do('setFree', ZONE_DMA, 0);
    for (const zone of [...ZONES, ...ZONES]) calls.do('zonelist', zone);
    zones.play(machine, calls);
  }
  zones.explore(random);
});

zones.check('watermark-edges', (random) => {
  const calls = script();
  toy.zones.forEach(({ lowmemReserve = [] }, i) => {
    const zone = [ZONE_DMA, ZONE_NORMAL, ZONE_HIGHMEM][i];
    for (const highest of [ZONE_DMA, ZONE_NORMAL, ZONE_HIGHMEM, ZONE_MOVABLE]) {
      for (const order of [0, 1, 3]) {
        const mark = random.int(0, 2);
        const enough = 2 ** order + mark + lowmemReserve[highest];
        for (const free of [enough, enough - 1, 0]) {
          calls.do('setFree', zone, free);
          calls.do('watermarkOk', zone, order, mark, highest);
        }
      }
    }
  });
  zones.play(toy, calls);
  zones.play(
    x86,
    'watermarkOk(ZONE_DMA32, 10, 750000, ZONE_NORMAL); watermarkOk(ZONE_DMA32, 10, 751000, ZONE_NORMAL)',
  );
  zones.explore(random);
});

zones.check('discount-rounding', (random) => {
  const odd: MachineSpec = profile('toy');
  [odd.zones[0].marks, odd.zones[1].marks, odd.zones[2].marks] = [
    [5, 6, 7],
    [13, 14, 15],
    [1, 2, 3],
  ];
  for (const machine of [x86, pae, odd, awkwardMachine(random)]) {
    const calls = script();
    const masks = [
      ...CALLERS,
      __GFP_HIGH,
      __GFP_ATOMIC,
      GFP_NOIO | __GFP_HIGH,
      GFP_ATOMIC | __GFP_NOMEMALLOC,
      GFP_HIGHUSER,
      __GFP_MEMALLOC,
    ];
    for (const zone of ZONES) for (const mask of masks) calls.do('minWatermark', zone, mask);
    zones.play(machine, calls);
  }
});

zones.check('exhaust-and-recover', () => {
  for (const mask of [0, __GFP_HIGH, __GFP_HIGHMEM, __GFP_DMA | __GFP_MEMALLOC]) {
    const calls = script();
    const pages = Array.from({ length: 60 }, () => calls.keep('allocPage', mask));
    for (const page of pages) calls.do('freePages', page);
    calls.do('allocPages', mask, 1);
    zones.play(toy, calls);
  }
});

zones.check('pressure-random', (random) => zones.explore(random));

zones.check('alloc-edges', () => {
  zones.play(
    toy,
    'fragment(ZONE_NORMAL, 0); allocPages(0, 1); fragment(ZONE_DMA, 0); allocPages(0, 1); allocPage(0)',
  );
  zones.play(
    toy,
    'setFree(ZONE_NORMAL, 11); setFree(ZONE_DMA, 8); fragment(ZONE_NORMAL, 0); allocPages(0, 1)',
  );
  zones.play(
    x86,
    'a = allocPages(0, 10); freePages(a); allocPages(0, 11); allocPages(__GFP_DMA|__GFP_DMA32, 0)',
  );
  zones.play(
    toy,
    'a = allocPages(0, 1); freePages(a, 0); freePages(a+1, 0); freePages(a); freePages(a); freePages(5, 0)',
  );
  zones.play(
    toy,
    `setFree(ZONE_NORMAL, 2); setFree(ZONE_DMA, 7); allocPage(__GFP_MEMALLOC|__GFP_NOMEMALLOC)
     setFree(ZONE_DMA, 7); 10 x allocPage(__GFP_MEMALLOC)
     setFree(ZONE_NORMAL, 2); allocPage(__GFP_MEMALLOC|__GFP_NOMEMALLOC)`,
  );
});

zones.check('reclaim-callers', () => {
  const calls = script();
  for (const mask of CALLERS) {
    for (const kind of [FILES, SWAP, CLEAN]) {
      calls.do('setFree', ZONE_DMA, 0);
      calls.do('setFree', ZONE_NORMAL, 1);
      // No one batch is enough.
      for (const pages of [4, 4]) calls.do('reclaimable', ZONE_NORMAL, kind, pages);
      calls.do('freePages', calls.keep('allocPage', mask));
      // This uses up whatever that caller could not.
      calls.do('setFree', ZONE_NORMAL, 0);
      calls.do('allocPages', GFP_KERNEL, 4);
    }
  }
  zones.play(toy, calls);
  zones.play(
    toy,
    `${TOY_IS_FULL}; reclaimable(ZONE_NORMAL, clean, 4); allocPages(GFP_KERNEL, 11); allocPages(GFP_KERNEL|__GFP_NOFAIL, 11)`,
  );
});

zones.check('noretry-nofail', () => {
  // One page is a batch like any other, whether it is enough or not.
  for (const kind of ['clean', 'swap', 'files']) {
    const onePage = `reclaimable(ZONE_NORMAL, ${kind}, 1)`;
    zones.play(
      toy,
      `${TOY_IS_FULL}; setFree(ZONE_NORMAL, 7); 3 x ${onePage}; 3 x allocPage(GFP_KERNEL|__GFP_NORETRY)`,
    );
  }
  const batches = '3 x reclaimable(ZONE_NORMAL, clean, 5); reclaimable(ZONE_NORMAL, swap, 5)';
  zones.play(toy, `${TOY_IS_FULL}; ${batches}; 3 x allocPage(GFP_KERNEL|__GFP_NORETRY)`);
  for (const mask of ['GFP_KERNEL', 'GFP_NOIO|__GFP_NORETRY']) {
    zones.play(
      toy,
      `${TOY_IS_FULL}; 2 x reclaimable(ZONE_NORMAL, clean, 1); reclaimable(ZONE_NORMAL, swap, 1)
       4 x reclaimable(ZONE_NORMAL, process, 4)
       allocPage(GFP_NOWAIT|__GFP_NOFAIL); allocPage(${mask}|__GFP_NOFAIL)
       setFree(ZONE_NORMAL, 0); allocPage(GFP_KERNEL)`,
    );
  }
  // However large the order, and however many must die.
  zones.play(
    toy,
    `${TOY_IS_FULL}; 30 x reclaimable(ZONE_NORMAL, process, 1); allocPages(GFP_KERNEL|__GFP_NOFAIL, 4)`,
  );
});

zones.check('reclaim-random', (random) => zones.explore(random));

zones.check('addresses', (random) => {
  zones.play(
    toy,
    'pageAddress(0); pageAddress(47); pageAddress(48); kmap(48); pageAddress(48); kunmap(48); pageAddress(48)',
  );
  zones.play(
    toy,
    `3 x getFreePage(__GFP_DMA); getFreePages(__GFP_HIGHMEM|__GFP_MOVABLE, 2); ${TOY_IS_FULL}; getFreePage(0); getFreePages(0, 1)`,
  );
  zones.play(
    x86,
    'pageAddress(600000); pageAddress(1100000); getFreePages(GFP_KERNEL, 3); getFreePage(GFP_KERNEL|__GFP_DMA32)',
  );
  zones.play(pae, 'pageAddress(1100000); getFreePages(GFP_HIGHUSER, 1)');
  zones.explore(random);
});

zones.check('zero-everywhere', (random) => {
  for (const machine of [x86, pae, toy]) {
    const calls = script();
    for (const zoneFlag of [0, __GFP_DMA, __GFP_DMA, __GFP_HIGHMEM, __GFP_HIGHMEM]) {
      calls.do('freePages', calls.keep('allocPages', __GFP_ZERO | zoneFlag, random.int(1, 3)));
    }
    calls.do('getFreePage', __GFP_ZERO);
    calls.do('getFreePages', __GFP_ZERO, 2);
    zones.play(machine, calls);
  }
  zones.play(pae, 'kmap(1100000); allocPages(__GFP_HIGHMEM|__GFP_ZERO, 9)');
  // The block is cleared whichever way it was found.
  zones.play(
    toy,
    `${TOY_IS_FULL}; allocPage(__GFP_ZERO); setFree(ZONE_NORMAL, 9); allocPage(__GFP_ZERO); allocPage(__GFP_ZERO|__GFP_MEMALLOC)
     reclaimable(ZONE_NORMAL, clean, 8); allocPage(GFP_KERNEL|__GFP_ZERO)`,
  );
});

zones.check('linux-workload', () => {
  for (const machine of [x86, pae]) {
    const calls = script();
    calls.replay(
      recordedWorkload(machine.arch, 'pages', 'forkexec', 150),
      (order, gfp) => calls.keep('allocPages', gfp, order),
      (block) => calls.do('freePages', block),
    );
    zones.play(machine, calls);
  }
});

zones.check('growth', () => {
  const holding = (blocks: number) => {
    const calls = script();
    const alloc = () => calls.keep('allocPage', GFP_KERNEL);
    const phases = calls.turnOver(Array.from({ length: blocks }, alloc), 10, alloc, (page) =>
      calls.do('freePages', page),
    );
    return { machine: x86, calls, phases };
  };
  const large = holding(400);
  zones.playGrowth(holding(4), large, large.phases, holding(40));
});
