/** The moves that reach the situations of the slab caches' rules, and the audit. */
import { __GFP_NOFAIL, GFP_KERNEL, PAGE_SIZE, type VirtAddr } from '../../kernel';
import { awkwardMachine } from '../../machine/awkward';
import { machineWith, profile } from '../../machine/profiles';
import { anyArch } from '../../machine/unusual';
import { anyMask, FLAGS } from '../../referee/masks';
import {
  anyOf,
  type Caller,
  type Generator,
  LONG_RUN,
  type Move,
  pairs,
  type Player,
  upTo,
  type Value,
} from '../../referee/moves';
import type { SlabReferee } from './referee';
import { bytesIn, type Cache, strideOf } from './slabs';
import { FITS, SHAPES, KINDS, MANY_CACHES, shaped, grown, flagged, S, recognise } from './situations';

type P = Player<SlabReferee>;

const MOST_OBJECTS_IN_A_SLAB = 4096;

const objectsOf = ({ computer }: Caller<SlabReferee>, { slabs }: Cache): VirtAddr[] =>
  [...slabs].flatMap(({ pfn, live }) =>
    [...live.keys()].map((offset) => computer.linearAddress(pfn * PAGE_SIZE + offset)),
  );

const free = ({ call, refer }: Caller<SlabReferee>, { id }: Cache, address: VirtAddr): unknown =>
  call('kmemCacheFree', refer(id), refer(address));

function create(
  player: P,
  size: number,
  align: number,
  dma = player.has(6) && player.random.chance(0.5),
): Cache | undefined {
  return player.books.caches.get(player.call('kmemCacheCreate', size, align, Number(dma)) as number);
}

function createShaped(player: P): Cache | undefined {
  const { random, choose } = player;
  const [fit, align] = choose(SHAPES, shaped);
  const multiple = align * random.int(1, Math.min(8192 / align - 1, random.pick([2, 8, 200])));
  return create(
    player,
    [multiple, random.int(8, align - 1), multiple + random.int(1, align - 1)][FITS.indexOf(fit)],
    align,
  );
}

/** Large objects, so that slabs fill and empty within a few calls. */
function anyCache(player: P): Cache | undefined {
  const { random, books } = player;
  if (books.caches.size > 0 && random.chance(0.93)) return anyOf(random, books.caches.values());
  return create(
    player,
    random.pick([1000, 1024, 2048, 3000, 4096, 4097, 8192, random.int(500, 8192)]),
    random.pick([8, 8, 64, 1024]),
  );
}

/** Before part 2 a cache takes one slab, and a design may fit as little as half of a page's worth in it. */
function allocate(player: P, cache?: Cache, flag = 0, failAt?: number): Value {
  const { random, has, refer } = player;
  if (
    !cache ||
    (!has(2) && objectsOf(player, cache).length >= Math.max(1, Math.floor(PAGE_SIZE / strideOf(cache) / 2)))
  )
    return undefined;
  return player.callFailing(
    failAt,
    'kmemCacheAlloc',
    refer(cache.id),
    has(6) ? anyMask(random, failAt ? __GFP_NOFAIL : 0, flag) : GFP_KERNEL,
  );
}

function fill(player: P, cache: Cache | undefined, slabs: number): void {
  for (
    let n = 0;
    cache && cache.slabs.size < slabs && n <= MOST_OBJECTS_IN_A_SLAB && allocate(player, cache);
    n++
  );
}

function withCache(play: (player: P, cache: Cache) => unknown): (player: P) => void {
  return (player) => {
    const cache = anyCache(player);
    if (cache) play(player, cache);
  };
}

function freeBadly(player: P, cache: Cache): void {
  const { random, books, call, refer } = player;
  const address = anyOf(random, random.chance(0.5) ? objectsOf(player, cache) : books.handedOut);
  const [stride, [slab]] = [strideOf(cache), cache.slabs];
  const end = slab ? Math.floor(bytesIn(slab) / stride) * stride : 0;
  const offset = random.pick([
    0,
    0,
    0,
    1,
    8,
    cache.objectSize - 1,
    cache.objectSize,
    stride,
    stride,
    PAGE_SIZE,
    end,
    2 ** 32,
  ]);
  call(
    'kmemCacheFree',
    refer(cache.id),
    address !== undefined && random.chance(0.93) ? refer(address, offset) : random.pick([0, 16, 0x5000]),
  );
}

const moves: Move<SlabReferee>[] = [
  {
    part: 1,
    aims: /alignment|twin/,
    play(player) {
      const cache = createShaped(player);
      for (let n = player.random.int(1, 3); n > 0; n--) allocate(player, cache);
      if (cache && player.random.chance(0.2)) allocate(player, create(player, cache.objectSize, cache.align));
    },
  },
  {
    part: 1,
    weight: 0,
    aims: /many caches/,
    play(player) {
      const caches = upTo(MANY_CACHES).map(() => createShaped(player));
      for (const cache of [...caches.slice(0, 20), ...caches.slice(-20)]) allocate(player, cache);
    },
  },
  {
    part: 2,
    weight: 5,
    aims: /refused/,
    play: withCache((player, cache) =>
      upTo(player.random.int(0, 4)).map(() =>
        allocate(player, cache, 0, player.random.chance(0.15) ? 1 : undefined),
      ),
    ),
  },
  {
    part: 2,
    aims: /beside full/,
    play(player) {
      const cache = createShaped(player);
      if (cache && strideOf(cache) >= (player.random.chance(0.3) ? 64 : 256)) fill(player, cache, 2);
    },
  },
  {
    part: 2,
    weight: 0,
    aims: /tiny/,
    play: (player) => fill(player, create(player, player.random.pick([8, 9, 16]), 8), 2),
  },
  {
    part: 3,
    weight: 6,
    play: withCache((player, cache) => {
      for (const address of player.random
        .shuffled(objectsOf(player, cache))
        .slice(0, player.random.int(1, 3)))
        free(player, cache, address);
    }),
  },
  {
    part: 3,
    weight: 0,
    aims: /long run/,
    play(player) {
      const cache = create(player, player.random.pick([96, 700]), 8);
      const live: Value[] = [];
      for (let i = 0; cache && i < LONG_RUN + 10; i++) {
        live.push(allocate(player, cache));
        const [address] = live.length > 300 ? live.splice(player.random.int(0, 300), 1) : [];
        if (typeof address === 'bigint') free(player, cache, address);
      }
    },
  },
  {
    part: 4,
    weight: 2,
    aims: /shrink/,
    play: withCache(({ call, refer }, { id }) => call('kmemCacheShrink', refer(id))),
  },
  {
    part: 4,
    aims: /empties|all free|all its slabs/,
    play: withCache((player, cache) => {
      if (strideOf(cache) > 1000) fill(player, cache, player.random.pick([1, 3, 7]));
      for (const address of player.random.shuffled(objectsOf(player, cache))) free(player, cache, address);
      if (player.random.chance(0.5)) player.call('kmemCacheShrink', player.refer(cache.id));
    }),
  },
  {
    // Neighbouring slabs end up empty, full, or short of their first or last object, and are then filled again.
    part: 4,
    weight: 2,
    play: withCache((player, cache) => {
      const { random, call, refer } = player;
      if (strideOf(cache) < 1000) return;
      fill(player, cache, 5);
      for (const slab of [...cache.slabs]) {
        const all = objectsOf(player, { ...cache, slabs: new Set([slab]) }).sort((a, b) => Number(a - b));
        for (const address of random.pick([all, all, all.slice(0, 1), all.slice(0, 1), all.slice(-1), []]))
          free(player, cache, address);
      }
      call('kmemCacheShrink', refer(cache.id));
      fill(player, cache, cache.slabs.size + 1);
    }),
  },
  {
    part: 3,
    weight: 0,
    aims: /hundreds/,
    play(player) {
      const cache = create(player, player.random.pick([8, 8, 12]), 8);
      if (!cache) return;
      const objects = upTo(400).map(() => allocate(player, cache));
      for (const address of objects.slice(-8)) if (typeof address === 'bigint') free(player, cache, address);
      for (let n = 0; n < 10; n++) allocate(player, cache);
    },
  },
  {
    part: 4,
    weight: 0,
    aims: /small objects/,
    play(player) {
      const cache = create(player, player.random.pick([32, 64, 128]), 8);
      if (!cache) return;
      fill(player, cache, 6);
      for (const address of objectsOf(player, cache)) free(player, cache, address);
    },
  },
  { part: 5, weight: 8, aims: /bad free/, play: withCache(freeBadly) },
  {
    // A second free of each object, wherever it is in the slab's chain.
    part: 5,
    weight: 2,
    aims: /a free object/,
    play(player) {
      const cache = player.random.chance(0.5) ? createShaped(player) : anyCache(player);
      if (!cache) return;
      for (let n = player.random.int(3, 9); n > 0; n--) allocate(player, cache);
      const some = player.random.shuffled(objectsOf(player, cache)).slice(1, 9);
      for (const address of [...some, ...some]) free(player, cache, address);
    },
  },
  {
    part: 6,
    weight: 8,
    aims: /for a new slab/,
    play(player) {
      const [flag, dma] = player.choose(pairs(FLAGS, [true, false]), flagged);
      allocate(player, create(player, player.random.pick([64, 4096]), 8, dma), flag);
    },
  },
  {
    // Each new slab is refused once, since a design may then ask again for a smaller one.
    part: 6,
    play(player) {
      const cache = create(player, player.random.pick([2048, 4096, 8192]), 8);
      for (let n = 0; n < 40; n++) if (allocate(player, cache, 0, 1) === null) allocate(player, cache);
    },
  },
];

export const generator: Generator<SlabReferee> = {
  situations: {
    ...Object.fromEntries(Object.entries(S).map(([part, own]) => [part, Object.values(own)])),
    1: [...SHAPES.map(shaped), ...Object.values(S[1])],
    2: [...KINDS.map(grown), ...Object.values(S[2])],
    6: pairs(FLAGS, [true, false]).map(flagged),
  },
  recognise,
  moves,
  machines: [
    {
      part: 1,
      aims: /many|long run|tiny|new slab|empties|hundreds|small objects/,
      make: (random) => profile(anyArch(random)),
    },
    { part: 2, make: (random) => awkwardMachine(random) },
    {
      part: 2,
      aims: /refused|has gone/,
      make: (random) => (random.chance(0.5) ? profile('toy') : machineWith([0, 32])),
    },
  ],
  effort: { 1: 300, 2: 1200, 3: 1200, 4: 1500, 5: 1500, 6: 400 },

  audit(caller) {
    const { books, call, refer, has } = caller;
    if (!has(3)) return;
    for (const cache of books.caches.values()) {
      const objects = objectsOf(caller, cache);
      for (const address of objects) free(caller, cache, address);
      if (has(4)) call('kmemCacheShrink', refer(cache.id));
      for (let n = Math.min(objects.length, 6); n > 0; n--)
        call('kmemCacheAlloc', refer(cache.id), GFP_KERNEL);
    }
  },
};
