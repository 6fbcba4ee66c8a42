/** The moves from which calls of the buddy allocator are generated, and its audit. */
import { MAX_PAGE_ORDER, type Order, PAGE_SIZE, type Pfn } from '../../kernel';
import { awkwardMachine } from '../../machine/awkward';
import { machineWith } from '../../machine/profiles';
import { adjacentZones, islands, withoutSeams, withSeams } from '../../machine/unusual';
import type { HeldBlock } from '../../referee/held-blocks';
import {
  anyOf,
  type Caller,
  type Generator,
  LONG_RUN,
  lookAlikes,
  type MachineKind,
  MANY,
  type Move,
  type Player,
  upTo,
} from '../../referee/moves';
import { ORDERS } from './free-frames';
import type { BuddyReferee } from './referee';
import {
  exact,
  FRAMES_IN_4_GIB,
  pairing,
  PAIRINGS,
  recognise,
  refusal,
  situations,
  size,
  SIZES,
  split,
} from './situations';

type P = Player<BuddyReferee>;

/** The audit allocates at most this many blocks of one order again. */
const MOST_OF_AN_ORDER = 24;

function look({ call, books }: Caller<BuddyReferee>): void {
  for (const zone of books.zones.keys()) call('freeBlockCounts', zone);
}

const free = ({ call, refer }: Caller<BuddyReferee>, { pfn, order }: HeldBlock): unknown =>
  call('freeBlock', refer(pfn), order);

function anyZone({ random, books }: P): number {
  const zones = [...books.zones.values()].filter(({ zone }) => zone.managedPages > 0 || random.chance(0.1));
  return random.pick(zones).zone.type;
}

function allocate(player: P, zone: number, order: Order): void {
  player.call('allocBlock', zone, order);
  if (player.random.chance(0.4)) player.call('freeBlockCounts', zone);
}

function freeOne(player: P): void {
  const block = anyOf(player.random, player.books.live.values());
  if (!block) return;
  free(player, block);
  if (player.random.chance(0.5))
    player.call('freeBlockCounts', player.computer.zoneHolding(block.pfn)?.type ?? 0);
}

/** A free that is almost surely wrong, after which nothing may have changed. */
function freeBadly(player: P): void {
  const { random, books, computer, call, refer } = player;
  const anyOrder = (): Order => random.pick([0, 0, 1, 2, random.int(0, MAX_PAGE_ORDER + 1)]);
  const block = anyOf(random, books.live.values());
  const [pfn, order] = anyOf(random, books.everAllocated)?.split(' ').map(Number) ?? [];
  const { startPfn, endPfn } = computer.zone(anyZone(player)) ?? { startPfn: 0, endPfn: 0 };
  const kind = random.int(0, 5);
  if (kind < 2 && pfn !== undefined) call('freeBlock', refer(pfn), order);
  else if (kind === 2 && block)
    call(
      'freeBlock',
      refer(block.pfn),
      random.pick([0, block.order + 1, Math.max(0, block.order - 1), anyOrder()]),
    );
  else if (kind === 3 && block?.order)
    call(
      'freeBlock',
      refer(block.pfn, 2 ** random.int(0, block.order - 1)),
      random.pick([0, block.order, block.order - 1]),
    );
  else
    call(
      'freeBlock',
      random.pick([
        random.int(startPfn, endPfn),
        random.int(startPfn, endPfn),
        endPfn,
        endPfn + 40_000,
        startPfn,
      ]),
      anyOrder(),
    );
  if (random.chance(0.5)) look(player);
}

const moves: Move<BuddyReferee>[] = [
  {
    part: 1,
    play({ random, call, choose }) {
      const [order, off] = choose(SIZES, size);
      call(
        'orderForSize',
        random.chance(0.7)
          ? PAGE_SIZE * 2 ** order + off
          : random.int(1, 2 ** random.pick([4, 12, random.int(12, 48)])),
      );
    },
  },
  {
    part: 2,
    play({ random, call, choose }) {
      const [op, [order, half]] = choose(PAIRINGS, pairing);
      const pair = random.pick([0, random.int(0, 8), random.int(0, 2 ** (20 - order) - 1)]);
      call(op, (2 * pair + half) * 2 ** order, order);
    },
  },
  { part: 3, play: (player) => player.call('freeBlockCounts', anyZone(player)) },
  {
    part: 4,
    weight: 4,
    play: (player) => allocate(player, anyZone(player), player.random.pick([0, 0, 0, 1, 1, 2, 3, 4])),
  },
  {
    part: 4,
    weight: 3,
    aims: /order \d/,
    play: (player) =>
      allocate(player, anyZone(player), player.choose(ORDERS, player.random.pick([exact, split, refusal]))),
  },
  {
    part: 4,
    aims: /above the top|32/,
    play: (player) => allocate(player, anyZone(player), player.random.pick([11, 12, 31, 32, 33, 64])),
  },
  {
    part: 4,
    weight: 0,
    aims: /many blocks|long run/,
    play(player) {
      const { random, books, call, has } = player;
      const zone = anyZone(player);
      for (let i = 0; i < MANY + 10; i++) call('allocBlock', zone, random.pick([0, 0, 1]));
      for (let i = 0; has(5) && i < LONG_RUN + 10 - MANY; i++) {
        const [oldest] = books.live.values();
        if (oldest) free(player, oldest);
        call('allocBlock', zone, random.pick([0, 0, 1]));
      }
    },
  },
  { part: 5, weight: 5, play: freeOne },
  {
    // With nothing else in between, it merges back as far as it was split.
    part: 5,
    weight: 2,
    aims: /merge|free of order|top order/,
    play(player) {
      const order = player.random.pick([0, player.random.pick(ORDERS)]);
      const pfn = player.call('allocBlock', anyZone(player), order) as Pfn | null | undefined;
      if (typeof pfn === 'number') free(player, { pfn, order });
      look(player);
    },
  },
  { part: 6, weight: 6, aims: /bad free/, play: freeBadly },
  {
    part: 6,
    play(player) {
      const { books, call } = player;
      call('allocBlock', anyZone(player), player.random.pick([0, MAX_PAGE_ORDER]));
      for (const { pfn, order } of [...books.live.values()].slice(-8))
        for (const pair of lookAlikes(pfn, order)) if (pair[1] <= MAX_PAGE_ORDER) call('freeBlock', ...pair);
    },
  },
  {
    // A second free, after the frames have merged and been handed out again in blocks of another size.
    part: 6,
    weight: 2,
    aims: /larger one|smaller one/,
    play(player) {
      const { random, books, call } = player;
      const [zone, order] = [anyZone(player), random.int(0, 2)];
      const pfns = upTo(3).map(() => call('allocBlock', zone, order));
      const blocks = pfns.flatMap((pfn) => books.live.get(pfn as Pfn) ?? []);
      for (const block of random.shuffled(blocks)) free(player, block);
      const other = random.pick([order + 1, order + 1, order + 2, Math.max(0, order - 1)]);
      for (let i = 0; i < 2; i++) call('allocBlock', zone, other);
      for (const block of blocks) free(player, block);
      look(player);
    },
  },
];

const kinds: MachineKind[] = [
  {
    part: 1,
    aims: /hole|highest first|empty/,
    make: (random) => awkwardMachine(random, { framesPerZone: random.pick([6, 16, 64, 200]) }),
  },
  {
    part: 1,
    aims: /another zone|larger one|smaller one|descriptor/,
    make: (random) =>
      adjacentZones(
        random,
        random.pick([0, 0, 3, 8]),
        [0, 1, 2].map(() => random.pick([2, 4, 8, 12, random.int(1, 20)])),
      ),
  },
  {
    part: 3,
    aims: /order (\d|above)|top order|many blocks|long run/,
    make(random) {
      const start = random.pick([
        0,
        0,
        1,
        1023,
        2 ** 15 - 1024,
        2 ** 19 - 1500,
        FRAMES_IN_4_GIB - 1024,
        FRAMES_IN_4_GIB - 3001,
      ]);
      return random.chance(0.5)
        ? adjacentZones(
            random,
            start,
            [0, 1, 2].map(() => random.pick([512, 1024, 1536, 2048, random.int(600, 2500)])),
          )
        : machineWith([start, start + random.pick([2048, random.int(3100, 4200)])]);
    },
  },
  {
    part: 3,
    aims: /many boot|one frame/,
    make: (random) => islands(random, random.pick([4, 9, 20, MANY + 2]), random.pick([1, 5])),
  },
];

export const generator: Generator<BuddyReferee> = {
  situations,
  recognise,
  moves,
  // Joining ranges that touch takes merging, which is part 5.
  machines: kinds.map((kind) => ({
    ...kind,
    make(random, has) {
      const machine = kind.make(random, has);
      return !has(5) ? withoutSeams(machine) : random.chance(0.3) ? withSeams(random, machine) : machine;
    },
  })),
  effort: { 1: 200, 2: 200, 3: 500, 4: 500, 5: 1000, 6: 600 },

  audit(caller) {
    const { books, call, has } = caller;
    if (!has(3)) return;
    look(caller);
    if (!has(4)) return;
    if (has(5) && books.live.size > 0) {
      for (const block of [...books.live.values()]) free(caller, block);
      look(caller);
    }
    for (const [zone, frames] of books.zones) {
      for (const order of ORDERS.toReversed())
        for (let left = Math.min(frames.count(order), MOST_OF_AN_ORDER); left > 0; left--)
          call('allocBlock', zone, order);
      call('allocBlock', zone, 0);
    }
    look(caller);
  },
};
