/** The moves from which calls of vmalloc are generated, and its audit. */
import {
  __GFP_NOFAIL,
  __GFP_ZERO,
  GFP_KERNEL,
  GFP_ZONEMASK,
  KMALLOC_MAX_SIZE,
  MAX_PAGE_ORDER,
  PAGE_SIZE,
  type VirtAddr,
  ZERO_SIZE_PTR,
} from '../../kernel';
import { awkwardMachine } from '../../machine/awkward';
import { machineWith, profile } from '../../machine/profiles';
import type { Random } from '../../machine/random';
import type { MachineSpec } from '../../machine/spec';
import { anyArch } from '../../machine/unusual';
import { anyMask, flagsIn } from '../../referee/masks';
import { anyOf, type Caller, type Generator, type Move, type Player, upTo } from '../../referee/moves';
import { addressOfPage } from '../../referee/page-tables';
import type { VmallocReferee } from './referee';
import { MANY_AREAS, MANY_FREES, PAGES_IN_A_TABLE, recognise, situations, sized, SIZES } from './situations';

type P = Player<VmallocReferee>;

/** The audit asks for the whole window only if it is at most this long. */
const SMALL_WINDOW = 64;
/** How many pages one entry of each upper level of x86-64 covers. */
const SPANS = [2 ** 9, 2 ** 18, 2 ** 27];

/** mapPage goes behind vmalloc's back, so a round keeps to whichever it began with. */
const byHand = ({ books, has, random }: P): boolean =>
  books.uses ? books.uses === 'mapPage' : !has(4) || random.chance(0.4);
const mapping = (play: (player: P) => unknown) => (player: P) => void (byHand(player) && play(player));
const allocating = (play: (player: P) => unknown) => (player: P) =>
  void (player.books.uses !== 'mapPage' && play(player));

/** In bytes from the start of the window: beside a mapped page, at an edge between tables, or anywhere. */
function anyPlace({ random, books: { window, mappings }, computer }: P): number {
  const known = anyOf(random, mappings.expected.keys());
  const near = known === undefined ? 0 : window.pageOf(addressOfPage(known));
  const [span, skipped] = [random.pick(SPANS), Number(computer.layout.vmallocStart >> 12n) % SPANS[2]];
  const edge = span * random.int(1, random.pick([3, 63])) - (skipped % span) - random.int(0, 1);
  const page = random.pick([
    near,
    near + 1,
    near + span,
    edge,
    edge,
    0,
    window.length - 1,
    random.int(0, window.length - 1),
  ]);
  return PAGE_SIZE * (page < window.length ? page : page % window.length);
}

const bytesFor = (random: Random, pages: number): number =>
  Math.max(1, pages * PAGE_SIZE - random.pick([0, 0, 1, PAGE_SIZE - 1]));

function anySize({ random, books }: P): number {
  const gap = random.pick(books.window.gaps().filter(({ pages }) => pages < SMALL_WINDOW));
  return bytesFor(
    random,
    gap && random.chance(0.35) ? gap.pages + random.pick([0, 0, 1]) : random.int(1, random.pick([1, 2, 5])),
  );
}

/** Until part 6, memory must not run out. */
function allocate(player: P, size: number, failAt?: number): void {
  const { books, computer, has } = player;
  const [pages, total] = [Math.ceil(size / PAGE_SIZE), computer.layout.totalPages];
  if (has(6) || pages > total || books.pages.size + pages + 2 * books.window.areas.size < total / 2)
    player.callFailing(failAt, 'vmalloc', size);
}

const free = ({ books, call, refer }: Caller<VmallocReferee>, address?: VirtAddr): unknown =>
  address !== undefined &&
  call(books.window.areas.get(address)?.by === 'vmalloc' ? 'vfree' : 'kvfree', refer(address));

function lookUp(player: P): void {
  const { random, books, call, refer } = player;
  const start = anyOf(random, random.chance(0.7) ? books.window.areas.keys() : books.freed);
  const within = random.pick([0, 0, random.int(1, PAGE_SIZE - 1), PAGE_SIZE - 1]);
  const place =
    start === undefined
      ? anyPlace(player) + within
      : refer(start, random.pick([0, 0, 1, books.window.areas.get(start)?.pages ?? 0]) * PAGE_SIZE + within);
  call('vmallocToPage', place);
  if (random.chance(0.3)) for (const op of ['movePage', 'vmallocToPage']) call(op, place);
}

function kvmalloc(player: P): void {
  const { random, call, callFailing, refer, has } = player;
  const extras = random.chance(0.5)
    ? anyMask(random, GFP_ZONEMASK | __GFP_ZERO | __GFP_NOFAIL | GFP_KERNEL)
    : 0;
  const mask =
    (GFP_KERNEL & ~(random.chance(0.4) ? random.pick([...flagsIn(GFP_KERNEL), GFP_KERNEL]) : 0)) | extras;
  const size = random.pick([
    0,
    1,
    PAGE_SIZE,
    PAGE_SIZE,
    PAGE_SIZE + 1,
    PAGE_SIZE + 1,
    3 * PAGE_SIZE,
    anySize(player),
  ]);
  call('fragment', random.pick([0, 0, MAX_PAGE_ORDER]));
  const address = callFailing(
    random.pick([undefined, undefined, 1, has(6) ? random.int(2, 4) : 1]),
    'kvmalloc',
    size,
    mask,
  );
  if (address === null || address === ZERO_SIZE_PTR) call('kvfree', address === null ? 0 : refer(address));
}

const moves: Move<VmallocReferee>[] = [
  {
    part: 1,
    play: ({ call, choose, random }) =>
      call('areaSize', random.chance(0.7) ? choose(SIZES, sized) : random.int(1, 2 ** random.int(12, 44))),
  },
  {
    part: 1,
    play: (player) =>
      player.call(
        'tableIndex',
        anyPlace(player) + player.random.pick([0, 4095]),
        player.random.int(0, player.computer.layout.levels.length - 1),
      ),
  },
  {
    part: 2,
    weight: 3,
    aims: /a mapping/,
    play: mapping((player) => player.call('mapPage', anyPlace(player))),
  },
  { part: 3, weight: 3, aims: /lookup/, play: lookUp },
  {
    part: 4,
    weight: 6,
    aims: /an area (that|one)/,
    play: allocating((player) => allocate(player, anySize(player))),
  },
  {
    part: 4,
    aims: /a size/,
    play: allocating((player) => {
      const all = player.computer.layout.totalPages * PAGE_SIZE;
      allocate(
        player,
        player.random.pick([0, all + 1, all + PAGE_SIZE, 2 ** 33 + 2 ** 32 + 1, 2 ** 44 + PAGE_SIZE]),
      );
    }),
  },
  {
    part: 4,
    weight: 0,
    aims: /many others/,
    play: (player) => upTo(MANY_AREAS + 3).forEach(() => allocate(player, 1)),
  },
  {
    part: 4,
    weight: 0,
    aims: /longer than a table/,
    play(player) {
      allocate(player, bytesFor(player.random, PAGES_IN_A_TABLE + player.random.int(1, 9)));
      if (player.has(5)) free(player, anyOf(player.random, player.books.window.areas.keys()));
    },
  },
  {
    part: 5,
    weight: 5,
    aims: /a free of|gap/,
    play: (player) => free(player, anyOf(player.random, player.books.window.areas.keys())),
  },
  {
    part: 5,
    weight: 2,
    aims: /bad free|null/,
    play: allocating(({ random, books, call, refer }) => {
      const start = anyOf(random, random.chance(0.3) ? books.freed : books.window.areas.keys());
      const pages = start === undefined ? undefined : books.window.areas.get(start)?.pages;
      const offset = pages
        ? random.pick([
            1,
            8,
            PAGE_SIZE - 1,
            PAGE_SIZE,
            pages * PAGE_SIZE,
            (pages - 1) * PAGE_SIZE || 16,
            2 ** 32,
          ])
        : 0;
      call(
        'vfree',
        start !== undefined && random.chance(0.8) ? refer(start, offset) : random.pick([0, 0, 16, 0x5000]),
      );
    }),
  },
  {
    part: 5,
    weight: 0,
    aims: /long run/,
    play(player) {
      for (let i = 0; i < MANY_FREES + 10; i++) {
        allocate(player, 1);
        if (player.books.window.areas.size > 3)
          free(player, anyOf(player.random, player.books.window.areas.keys()));
      }
    },
  },
  {
    part: 6,
    weight: 6,
    aims: /a rollback/,
    play: allocating((player) => {
      const size = anySize(player);
      allocate(player, size, player.random.int(1, Math.ceil(size / PAGE_SIZE) + 2));
    }),
  },
  {
    part: 6,
    weight: 0,
    aims: /32 pages|run out/,
    play(player) {
      allocate(player, 45 * PAGE_SIZE, 43);
      for (let i = 0; i < 2; i++) allocate(player, 60 * PAGE_SIZE);
    },
  },
  {
    part: 6,
    aims: /mapPage is/,
    play: mapping((player) => player.callFailing(player.random.int(1, 2), 'mapPage', anyPlace(player))),
  },
  { part: 7, weight: 8, aims: /kmalloc|fallback|kvmalloc|kvfree/, play: allocating(kvmalloc) },
  {
    part: 7,
    weight: 2,
    aims: /kvfree/,
    play: (player) => free(player, anyOf(player.random, player.books.handedOn)),
  },
  {
    part: 7,
    weight: 0,
    aims: /ever serves/,
    play: (player) =>
      free(
        player,
        (player.call('kvmalloc', KMALLOC_MAX_SIZE + 1, GFP_KERNEL) as VirtAddr | null) ?? undefined,
      ),
  },
];

/** A small window with an edge between tables in it. PAE's own window starts two pages before one. */
function straddling(random: Random, machine: MachineSpec): MachineSpec {
  const edge = machine.arch === 'x86-64' ? random.pick(SPANS) : 2 + PAGES_IN_A_TABLE;
  return { ...machine, window: [edge - random.int(1, 6), random.int(6, 30)] };
}

export const generator: Generator<VmallocReferee> = {
  situations,
  recognise,
  moves,
  machines: [
    {
      part: 1,
      aims: /level|4 GiB|than a table|many|long run|ever serves|32 pages|entry/,
      make: (random) => profile(anyArch(random)),
    },
    {
      part: 2,
      aims: /frame 0/,
      make: (random) => ({ ...machineWith([0, 64]), arch: anyArch(random), window: [0, 16] }),
    },
    {
      part: 4,
      aims: /window|gap|crosses|want of|is live/,
      make: (random) => straddling(random, profile(anyArch(random))),
    },
    {
      part: 4,
      aims: /window|gap|crosses|want of|is live/,
      make: (random) => straddling(random, awkwardMachine(random)),
    },
    { part: 6, aims: /run out/, make: () => ({ ...profile('toy'), window: [0, 128] }) },
  ],
  effort: { 1: 150, 2: 200, 3: 250, 4: 250, 5: 450, 6: 500, 7: 400 },

  audit(caller) {
    const { books, call, has } = caller;
    if (!has(5) || books.uses !== 'vmalloc') return;
    for (const address of [...books.window.areas.keys(), ...books.handedOn]) free(caller, address);
    const whole = books.window.length - 1;
    const isAffordable = whole <= Math.min(SMALL_WINDOW, caller.computer.layout.totalPages / 2);
    free(caller, (call('vmalloc', (isAffordable ? whole : 1) * PAGE_SIZE) as VirtAddr | null) ?? undefined);
  },
};
