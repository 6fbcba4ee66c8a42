/** The moves from which calls of the page allocator are generated, and its audit. */
import {
  __GFP_DIRECT_RECLAIM,
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_HIGH,
  __GFP_HIGHMEM,
  __GFP_MEMALLOC,
  __GFP_NOFAIL,
  __GFP_NOMEMALLOC,
  __GFP_NORETRY,
  __GFP_RECLAIM,
  __GFP_ZERO,
  type Gfp,
  GFP_KERNEL,
  GFP_NOFS,
  GFP_NOIO,
  GFP_ZONEMASK,
  MAX_PAGE_ORDER,
  type Order,
  type Pfn,
} from '../../kernel';
import { awkwardMachine } from '../../machine/awkward';
import type { ZoneLayout } from '../../machine/layout';
import { machineWith, profile } from '../../machine/profiles';
import { anyArch } from '../../machine/unusual';
import { anyMask } from '../../referee/masks';
import { anyOf, type Generator, MANY, type Move, pairs, type Player, upTo } from '../../referee/moves';
import { KINDS } from './reclaimer';
import type { ZonesReferee } from './referee';
import { type Room, survey } from './room';
import {
  cleared,
  discount,
  edge,
  ofOrder,
  ORDERS,
  PRIORITIES,
  recognise,
  situations,
  zoneBits,
} from './situations';

type P = Player<ZonesReferee>;

const PROCESS = KINDS.indexOf('process');

const anyZone = ({ random, computer }: P): ZoneLayout => random.pick(computer.layout.zones);

/** Reclaim is part 5, and clearing part 6. */
function maskFor({ random, has }: P, flags = 0): Gfp {
  const urgency = random.pick([
    0,
    0,
    __GFP_HIGH,
    __GFP_HIGH,
    __GFP_MEMALLOC,
    __GFP_MEMALLOC,
    __GFP_MEMALLOC | __GFP_NOMEMALLOC,
    __GFP_HIGH | __GFP_NOMEMALLOC,
  ]);
  const zero = has(6) && random.chance(0.4) ? __GFP_ZERO : 0;
  return anyMask(random, __GFP_ZERO | __GFP_NOFAIL | (has(5) ? 0 : __GFP_RECLAIM)) | urgency | zero | flags;
}

interface Request {
  op: string;
  mask: Gfp;
  order: Order;
  /** The zones that it may use. */
  rooms: Room[];
}

function requestFor(player: P, mask: Gfp, order = player.random.pick([0, 0, 0, 1, 2, 3])): Request {
  const { random, has, computer, books } = player;
  const name = has(6) && random.chance(0.7) ? 'getFreePage' : 'allocPage';
  const op = order === 0 && random.chance(0.7) ? name : `${name}s`;
  const gfp = name === 'allocPage' ? mask : mask & ~__GFP_HIGHMEM;
  return { op, mask, order, rooms: survey(computer, books.blocks, gfp, order) };
}

function ask({ call, refer, random }: P, { op, mask, order }: Omit<Request, 'rooms'>): void {
  const pfn = op.endsWith('s') ? call(op, mask, order) : call(op, mask);
  if (typeof pfn === 'number' && random.chance(0.8)) call('freePages', refer(pfn), order);
}

/** Leaves each zone just at, or just short of, one of the levels that decide. */
function underPressure(player: P): void {
  const { random, call } = player;
  const request = requestFor(
    player,
    maskFor(player, random.chance(0.1) && !player.has(5) ? __GFP_NOFAIL : 0),
  );
  const worst = random.int(0, 2);
  for (const { zone, keepAtLow, keepAtMin } of request.rooms) {
    const level = random.pick([keepAtLow, keepAtMin, keepAtMin, 0, 0].slice([0, 1, 3][worst]));
    call('setFree', zone.type, level + 2 ** request.order - random.pick([0, 0, 1]));
    if (request.order > 0)
      call('fragment', zone.type, random.chance(0.35) ? request.order - 1 : MAX_PAGE_ORDER);
  }
  ask(player, request);
}

/** No zone has room, and batches wait that may be too small, of the wrong kind or in the wrong zone. */
function inShortage(player: P): void {
  const { random, call } = player;
  const persistence = random.pick([
    0,
    0,
    0,
    __GFP_NORETRY,
    __GFP_NORETRY,
    __GFP_NOFAIL,
    __GFP_NOFAIL | __GFP_NORETRY,
  ]);
  const caller = random.pick([GFP_KERNEL, GFP_KERNEL, GFP_NOFS, GFP_NOIO, __GFP_DIRECT_RECLAIM, 0]);
  const request = requestFor(player, maskFor(player, persistence | caller), random.pick([0, 0, 1, 2]));
  if (request.rooms.length === 0) return;
  const { zone, keepAtMin } = random.pick(request.rooms);
  const needed =
    2 ** request.order +
    (request.mask & __GFP_MEMALLOC && !(request.mask & __GFP_NOMEMALLOC) ? 0 : keepAtMin);
  const short = random.int(1, Math.min(needed, 4));
  for (const room of request.rooms) call('setFree', room.zone.type, room.zone === zone ? needed - short : 0);
  for (let n = random.int(0, 3); n > 0; n--)
    call(
      'reclaimable',
      random.chance(0.8) ? zone.type : anyZone(player).type,
      random.int(0, 2),
      random.pick([1, 1, short, short + 20]),
    );
  const victims =
    persistence & __GFP_NOFAIL
      ? [...Array<number>(random.int(0, 2)).fill(1), short]
      : random.chance(0.1)
        ? [short]
        : [];
  for (const pages of victims) call('reclaimable', zone.type, PROCESS, pages);
  ask(player, request);
}

const moves: Move<ZonesReferee>[] = [
  {
    part: 1,
    play({ random, call, choose, computer: { spec } }) {
      const bits = choose(upTo(GFP_ZONEMASK), (each) =>
        zoneBits(each, spec.zones.length === 1 ? 'a machine with one zone' : spec.arch),
      );
      call('gfpZone', bits | (random.chance(0.3) ? 0 : anyMask(random, GFP_ZONEMASK)));
    },
  },
  {
    part: 2,
    play(player) {
      if (player.random.chance(0.3))
        player.call('setFree', anyZone(player).type, player.random.pick([0, 9999]));
      player.call('zonelist', anyZone(player).type);
    },
  },
  {
    part: 3,
    aims: /watermark/,
    play(player) {
      const { random, call, choose, books } = player;
      const [zone, highest] = [anyZone(player), anyZone(player)].sort((a, b) => a.type - b.type);
      const [order, spare] = choose(pairs(ORDERS, [0, -1]), edge);
      call('setFree', zone.type, random.pick([0, 2 ** order + 40, zone.managedPages]));
      const mark =
        books.blocks.zoneFreePages(zone.type) - 2 ** order - zone.lowmemReserve[highest.type] - spare;
      call('watermarkOk', zone.type, order, Math.max(0, mark), highest.type);
    },
  },
  {
    part: 3,
    aims: /the discount for/,
    play(player) {
      const { type, min } = anyZone(player);
      const mask = player.choose(PRIORITIES, (each) => discount(each, min));
      player.call(
        'minWatermark',
        type,
        mask | (player.random.chance(0.3) ? 0 : anyMask(player.random, PRIORITIES[7])),
      );
    },
  },
  { part: 4, weight: 6, aims: /served|passes over|discount$|refused$|reserve/, play: underPressure },
  {
    part: 4,
    aims: /order \d+$|frame 0/,
    play(player) {
      for (const { type, managedPages } of player.computer.layout.zones)
        player.call('setFree', type, managedPages);
      ask(player, requestFor(player, maskFor(player), player.choose(ORDERS, ofOrder)));
    },
  },
  {
    part: 4,
    aims: /two zones|above the top/,
    play(player) {
      const { random, has } = player;
      const mask = maskFor(player, has(5) && random.chance(0.3) ? __GFP_NOFAIL : 0) & ~GFP_ZONEMASK;
      const two = random.pick([
        __GFP_DMA | __GFP_DMA32,
        __GFP_DMA | __GFP_HIGHMEM,
        __GFP_DMA32 | __GFP_HIGHMEM,
        GFP_ZONEMASK,
      ]);
      const order = random.chance(0.4) ? random.pick([11, 12, 32, 40]) : undefined;
      ask(player, requestFor(player, order ? mask : mask | two, order));
    },
  },
  {
    part: 4,
    aims: /bad free/,
    play({ random, call, refer, books }) {
      const [pfn, order] = anyOf(random, books.lastOrder) ?? [];
      if (pfn !== undefined && order !== undefined)
        call('freePages', refer(pfn, random.pick([0, 0, 1])), random.pick([order, order, order + 1, 0]));
    },
  },
  {
    part: 4,
    weight: 0,
    aims: /many blocks/,
    play({ call }) {
      for (let i = 0; i < MANY + 10; i++) call('allocPage', 0);
    },
  },
  { part: 5, weight: 8, aims: /reclaim|batch|kill|must not|is left|kswapd/, play: inShortage },
  {
    part: 5,
    weight: 0,
    aims: /32 batches/,
    play(player) {
      for (const batches of [34, 70, 130]) {
        const request = requestFor(player, GFP_KERNEL, 3);
        const { zone, keepAtMin } = request.rooms.at(-1) as Room;
        for (const room of request.rooms)
          player.call(
            'setFree',
            room.zone.type,
            room.zone === zone ? Math.max(0, keepAtMin + 8 - batches) : 0,
          );
        for (let n = 0; n < batches; n++) player.call('reclaimable', zone.type, player.random.int(0, 2), 1);
        ask(player, request);
      }
    },
  },
  {
    part: 6,
    aims: /the address of/,
    play(player) {
      const { random, call } = player;
      const [start, end] = random.pick(anyZone(player).ranges) ?? [0, 1];
      const pfn: Pfn = random.pick([start, end - 1, random.int(start, end - 1)]);
      const isMapped = random.chance(0.5);
      for (const op of isMapped
        ? ['pageAddress', 'kmap', 'pageAddress', 'kunmap', 'pageAddress']
        : ['pageAddress'])
        call(op, pfn);
    },
  },
  {
    part: 6,
    aims: /cleared block/,
    play(player) {
      const { call, choose, computer } = player;
      const options = pairs([0, 1, 2, 3, 4, MAX_PAGE_ORDER], [true, false]);
      const [order, isHigh] = choose(options, (option) => cleared(...option));
      const { type } = computer.layout.zones.findLast(({ managedPages }) => managedPages > 0) as ZoneLayout;
      // The largest blocks take long to clear, so they are asked for only where they are wanted.
      if (order === MAX_PAGE_ORDER && !player.wants(cleared(order, isHigh))) return;
      call('setFree', type, 2 ** 21);
      call('fragment', type, MAX_PAGE_ORDER);
      ask(player, { op: 'allocPages', mask: __GFP_ZERO | (isHigh ? __GFP_HIGHMEM : 0), order });
    },
  },
];

export const generator: Generator<ZonesReferee> = {
  situations,
  recognise,
  moves,
  machines: [
    {
      part: 1,
      aims: /frame 0|empty zone|8n/,
      make: (random) => awkwardMachine(random, { framesPerZone: random.pick([64, 128]) }),
    },
    {
      part: 1,
      aims: /served|frame 0/,
      make: (random) => (random.chance(0.4) ? profile('toy') : awkwardMachine(random)),
    },
    { part: 1, aims: /order \d|many blocks|32 batches|4 GiB/, make: (random) => profile(anyArch(random)) },
    {
      part: 1,
      aims: /one zone/,
      make: (random) => ({
        ...machineWith([0, 128]),
        arch: anyArch(random),
        minFreeKbytes: 4 * random.int(4, 19),
      }),
    },
  ],
  effort: { 1: 300, 2: 250, 3: 400, 4: 1500, 5: 2500, 6: 1000 },

  audit({ books, call, refer, has, computer }) {
    if (!has(4)) return;
    for (const { pfn, order } of [...books.held.all()]) call('freePages', refer(pfn), order);
    for (const { type, managedPages } of computer.layout.zones) call('setFree', type, managedPages);
    for (const mask of [0, __GFP_DMA, __GFP_HIGHMEM]) call('allocPages', mask, 0);
  },
};
