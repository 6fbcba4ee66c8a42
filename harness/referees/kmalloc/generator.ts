/** The situations that kmalloc's rules tell apart, the moves that reach them, and its audit. */
import {
  __GFP_NOFAIL,
  __GFP_ZERO,
  type Gfp,
  GFP_KERNEL,
  KMALLOC_MAX_CACHE_SIZE,
  KMALLOC_MAX_SIZE,
  MAX_PAGE_ORDER,
  PAGE_SIZE,
  type VirtAddr,
  ZERO_SIZE_PTR,
} from '../../kernel';
import { awkwardMachine } from '../../machine/awkward';
import { LINUX_SIZE_CLASSES } from '../../machine/layout';
import { machineWith, profile } from '../../machine/profiles';
import type { Random } from '../../machine/random';
import { anyArch } from '../../machine/unusual';
import { anyMask, FLAGS, flagsIn } from '../../referee/masks';
import {
  anyOf,
  type Generator,
  LONG_RUN,
  MANY,
  type Move,
  pairs,
  type Player,
  upTo,
} from '../../referee/moves';
import { formatGfp } from '../../scenario/gfp-names';
import type { KmallocReferee } from './referee';

type P = Player<KmallocReferee>;

const LARGE = upTo(MAX_PAGE_ORDER, 2).map((order) => PAGE_SIZE << order);
const PATHS = ['a small block', 'a large block'];
const PASSED = FLAGS.filter((flag) => flag !== __GFP_ZERO);
const HUGE = [
  KMALLOC_MAX_SIZE + 1,
  2 * KMALLOC_MAX_SIZE,
  2 ** 31,
  2 ** 32,
  2 ** 32 + 8,
  2 ** 32 + 9000,
  2 ** 40,
];
const BAD_FREES = [
  ...PATHS.flatMap((path) => [`${path} that is free`, `an address inside ${path}`]),
  ...[
    'a later page of a large block',
    'a large block whose frames have a new owner',
    'an object that was never handed out',
    'what is not memory',
  ],
].map((what) => `a bad free of ${what}`);

const sized = (op: string, size: number): string => `${op} of ${size} bytes`;
const about = (op: string, bytes: number): string => `${op} of a block of ${bytes} bytes`;
const flagged = (op: string, flag: Gfp, path: string): string =>
  `${formatGfp(flag)} through ${op} for ${path}`;
const refused = (op: string, path: string): string => `${op} is refused ${path}`;
const edgesOf = (sizes: number[]): number[] => sizes.flatMap((size) => [size - 1, size, size + 1]);
const ofOtherClasses = (op: string): string => `${op} on a machine with other classes`;
const S = {
  frameZero: 'a free of a large block at frame 0',
  many: 'a free with many blocks live',
  longRun: 'a free late in a long run',
  nothing: pairs(['kfree', 'ksize'], ['null', 'ZERO_SIZE_PTR']).map(([op, what]) => `${op} of ${what}`),
};

const situations = {
  1: [
    ...[1, ...edgesOf(LINUX_SIZE_CLASSES), ...HUGE].map((size) => sized('sizeClass', size)),
    ofOtherClasses('sizeClass'),
  ],
  2: [
    ...[1, ...edgesOf(LINUX_SIZE_CLASSES).slice(0, -1)].map((size) => sized('kmalloc', size)),
    ofOtherClasses('kmalloc'),
    refused('kmalloc', PATHS[0]),
  ],
  3: [
    ...[KMALLOC_MAX_CACHE_SIZE + 1, ...edgesOf(LARGE), ...HUGE].map((size) => sized('kmalloc', size)),
    refused('kmalloc', PATHS[1]),
  ],
  4: [
    ...pairs(['ksize', 'kfree'], [...LINUX_SIZE_CLASSES, ...LARGE]).map(([op, bytes]) => about(op, bytes)),
    ...BAD_FREES,
    ofOtherClasses('ksize'),
    S.frameZero,
    S.many,
    S.longRun,
  ],
  5: [...S.nothing, sized('kmalloc', 0)],
  6: pairs(PASSED, PATHS).map(([flag, path]) => flagged('kmalloc', flag, path)),
  7: [
    ...pairs(PASSED, PATHS).map(([flag, path]) => flagged('kzalloc', flag, path)),
    ...PATHS.flatMap((path) => [flagged('kmalloc', __GFP_ZERO, path), refused('kzalloc', path)]),
    ...[0, 1, KMALLOC_MAX_CACHE_SIZE, KMALLOC_MAX_CACHE_SIZE + 1, KMALLOC_MAX_SIZE, KMALLOC_MAX_SIZE + 1].map(
      (size) => sized('kzalloc', size),
    ),
  ],
};

function whyBad({ live, freed, computer }: KmallocReferee, address: VirtAddr): string {
  const holder = [...live.values()].find(
    (block) => block.address <= address && address < block.address + BigInt(block.bytes),
  );
  const [was, physical] = [freed.get(address), computer.linearToPhysical(address)];
  if (!holder)
    return BAD_FREES[
      was
        ? was === 'cache'
          ? 0
          : 2
        : physical !== undefined && computer.zoneHolding(Math.floor(physical / PAGE_SIZE))
          ? 6
          : 7
    ];
  return BAD_FREES[
    was === 'pages'
      ? 5
      : holder.from === 'cache'
        ? 1
        : (address - holder.address) % BigInt(PAGE_SIZE) === 0n
          ? 4
          : 3
  ];
}

const recognise: Generator<KmallocReferee>['recognise'] = (books, { op }, [first, second]) => {
  const otherClasses = books.computer.spec.sizeClasses && ofOtherClasses(op);
  if (op === 'kfree' || op === 'ksize') {
    const [address, block] = [BigInt(first), books.live.get(BigInt(first))];
    const isFirst = block?.from === 'pages' && block.physical === 0;
    const found =
      address === 0n || address === ZERO_SIZE_PTR
        ? [`${op} of ${address ? 'ZERO_SIZE_PTR' : 'null'}`]
        : !block
          ? [whyBad(books, address)]
          : [
              about(op, block.bytes),
              otherClasses,
              ...(op === 'kfree'
                ? [
                    isFirst && S.frameZero,
                    books.live.size >= MANY && S.many,
                    books.frees > LONG_RUN && S.longRun,
                  ]
                : []),
            ];
    return () => found;
  }
  const size = Number(first);
  const path =
    size === 0 || size > KMALLOC_MAX_SIZE ? 'nothing' : PATHS[Number(size > KMALLOC_MAX_CACHE_SIZE)];
  return (address) => [
    address === null && op !== 'sizeClass' && path !== 'nothing'
      ? refused(op, path)
      : otherClasses || sized(op, size),
    ...(address ? flagsIn(Number(second)).map((flag) => flagged(op, flag, path)) : []),
  ];
};

/** Sizes above the largest class are part 3, and size 0 is part 5. */
function anySize({ random, has, choose, computer }: P, op: string): number {
  const edges = edgesOf([...computer.layout.sizeClasses, ...(has(3) ? LARGE.slice(0, 3) : [])]);
  const size = random.chance(0.5)
    ? choose([1, ...edges], (each) => sized(op, each))
    : random.int(1, 2 ** random.int(3, 16));
  return has(3) || op === 'sizeClass' ? size : Math.min(size, KMALLOC_MAX_CACHE_SIZE);
}

const maskFor = ({ random, has }: P, flag = 0): Gfp =>
  has(6)
    ? anyMask(random, has(7) ? 0 : __GFP_ZERO, flag) | (has(7) && random.chance(0.3) ? __GFP_ZERO : 0)
    : GFP_KERNEL;
const anyEntry = ({ random, has }: P): string => (has(7) && random.chance(0.7) ? 'kzalloc' : 'kmalloc');

function release({ call, refer, random }: P, address?: VirtAddr): void {
  if (address === undefined) return;
  if (random.chance(0.5)) call('ksize', refer(address));
  call('kfree', refer(address));
}

const moves: Move<KmallocReferee>[] = [
  {
    part: 1,
    play: (player) =>
      player.call(
        'sizeClass',
        player.random.chance(0.8)
          ? anySize(player, 'sizeClass')
          : player.choose(HUGE, (size) => sized('sizeClass', size)),
      ),
  },
  {
    part: 2,
    weight: 5,
    play(player) {
      const [op, mask] = [anyEntry(player), maskFor(player)];
      player.callFailing(
        player.random.chance(0.1) && !(mask & __GFP_NOFAIL) ? 1 : undefined,
        op,
        anySize(player, op),
        mask,
      );
    },
  },
  {
    part: 3,
    weight: 2,
    aims: /\d{5} bytes/,
    play(player) {
      const { choose, call, has, random, wants, refer } = player;
      const op = anyEntry(player);
      const size = choose([...edgesOf(LARGE), ...HUGE], (each) =>
        has(4) && op === 'kmalloc' ? about(random.pick(['ksize', 'kfree']), each) : sized(op, each),
      );
      // The largest blocks take long to hand out, so they are asked for mostly where they are wanted.
      const isCheap = size < 2 ** 18 || size > KMALLOC_MAX_SIZE || random.chance(0.1);
      if (!isCheap && ![sized(op, size), about('ksize', size), about('kfree', size)].some(wants)) return;
      const address = call(op, size, maskFor(player));
      if (has(4) && typeof address === 'bigint')
        for (const next of ['ksize', 'kfree']) call(next, refer(address));
    },
  },
  { part: 4, weight: 5, play: (player) => release(player, anyOf(player.random, player.books.live.keys())) },
  {
    part: 4,
    weight: 3,
    aims: /bad free/,
    play({ random, books, call, refer }) {
      const address = anyOf(random, random.chance(0.5) ? books.freed.keys() : books.live.keys());
      const bytes = address === undefined ? undefined : books.live.get(address)?.bytes;
      const offset = bytes
        ? random.pick([1, 8, bytes - 8 || 4, bytes / 2, PAGE_SIZE, bytes, 2 ** 30, 2 ** 32])
        : 0;
      call(
        'kfree',
        address !== undefined && random.chance(0.9)
          ? refer(address, offset)
          : random.pick([1, 8, 15, 17, 0x5000]),
      );
    },
  },
  {
    part: 4,
    aims: /new owner/,
    play({ random, call, refer }) {
      const addresses = upTo(2).map(() => call('kmalloc', 9000, GFP_KERNEL));
      const stale = addresses.filter((address) => typeof address === 'bigint').map((each) => refer(each));
      for (const block of stale) call('kfree', block);
      for (let i = 0; i < 2; i++) call('kmalloc', random.pick([20_000, 20_000, 8192]), GFP_KERNEL);
      for (const block of stale) call('kfree', block);
    },
  },
  {
    part: 4,
    weight: 0,
    aims: /many blocks|long run/,
    play({ random, books, call, refer }) {
      for (let i = 0; i < LONG_RUN + 10; i++) {
        call('kmalloc', random.pick([24, 9000, 9000]), GFP_KERNEL);
        if (books.live.size > MANY) call('kfree', refer(books.live.keys().next().value as VirtAddr));
      }
    },
  },
  {
    part: 5,
    aims: /null|ZERO_SIZE|of 0/,
    play(player) {
      const { random, call, refer, has } = player;
      const address = call(anyEntry(player), 0, anyMask(random, 0));
      if (has(4))
        call(
          random.pick(['ksize', 'kfree']),
          address === ZERO_SIZE_PTR && random.chance(0.5) ? refer(address) : 0,
        );
    },
  },
  {
    part: 6,
    weight: 5,
    aims: /through/,
    play(player) {
      const op = anyEntry(player);
      const [flag, path] = player.choose(pairs(PASSED, PATHS), ([each, its]) => flagged(op, each, its));
      const size =
        path === PATHS[0] || !player.has(3)
          ? player.random.pick([1, 96, 700, 8192])
          : player.random.pick([8193, 20_000]);
      const address = player.call(op, size, maskFor(player, flag));
      if (player.has(4) && typeof address === 'bigint') release(player, address);
    },
  },
];

/** Size classes are the machine's data. These have no power of two but the last, or start low, or are few or many. */
function otherClasses(random: Random): number[] {
  const count = random.pick([1, 5, 9, 20]);
  const sizes = Array.from({ length: count }, () => 8 * random.int(1, 2 ** random.int(2, 10) - 1));
  return [...new Set([...sizes, KMALLOC_MAX_CACHE_SIZE])].sort((a, b) => a - b);
}

export const generator: Generator<KmallocReferee> = {
  situations,
  recognise,
  moves,
  machines: [
    { part: 1, aims: /bytes|many|long run|through/, make: (random) => profile(anyArch(random)) },
    {
      part: 1,
      aims: /other classes/,
      make: (random) => ({ ...profile(anyArch(random)), sizeClasses: otherClasses(random) }),
    },
    { part: 2, make: (random) => awkwardMachine(random) },
    {
      part: 2,
      aims: /frame 0|new owner/,
      make: (random) => (random.chance(0.3) ? profile('toy') : machineWith([0, random.pick([16, 32])])),
    },
  ],
  effort: { 1: 200, 2: 250, 3: 200, 4: 900, 5: 150, 6: 400, 7: 500 },

  audit({ books, call, refer, has }) {
    if (!has(4)) return;
    const blocks = [...books.live.values()];
    for (const [i, { address }] of blocks.entries()) {
      if (i < 40) call('ksize', refer(address));
      call('kfree', refer(address));
    }
    for (const { size } of blocks.slice(-3)) call('kmalloc', Math.min(size, 2 ** 15), GFP_KERNEL);
  },
};
