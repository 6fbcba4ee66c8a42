/** The situations that the free list's rules tell apart, the moves that reach them, and its audit. */
import type { Pfn } from '../../kernel';
import { awkwardMachine } from '../../machine/awkward';
import { machineWith } from '../../machine/profiles';
import { type FrameRange, framesIn, joined } from '../../machine/spec';
import { islands, withoutSeams, withSeams } from '../../machine/unusual';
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
} from '../../referee/moves';
import type { FreelistReferee } from './referee';

type P = Player<FreelistReferee>;

const LONG = 2 ** 16;
const S = {
  1: {
    none: 'no memory at all',
    frameZero: 'a range from frame 0',
    high: 'a range above 4 GiB',
    unsorted: 'ranges that come highest first',
    many: 'many ranges',
    long: 'a range of more than 65,535 frames',
  },
  2: {
    exact: 'a run that takes a whole fragment',
    cut: 'a run that leaves a piece',
    oneLeft: 'a run that leaves one frame',
    onlyOne: 'a run that only one of several fragments holds',
    scattered: 'no fragment fits, though enough frames are free',
    empty: 'nothing is free',
    frameZero: 'a run at frame 0',
    long: 'a run of more than 65,535 frames',
  },
  3: {
    alone: 'a free with no free neighbour',
    lowest: 'a free below every fragment',
    highest: 'a free above every fragment',
    only: 'a free when nothing else is free',
    frameZero: 'a free of frame 0',
  },
  4: {
    below: 'a free that joins the fragment below',
    above: 'a free that joins the fragment above',
    both: 'a free that joins two fragments',
    near: 'a free one frame away from a fragment',
    seam: 'ranges that touch at boot',
    frameZero: 'a free that joins a fragment at frame 0',
    longRun: 'a free late in a long run',
  },
  5: {
    double: 'a bad free of a run that is free',
    reused: 'a bad free of a run whose frames are now inside another',
    short: 'a bad free with too few frames',
    long: 'a bad free with too many frames',
    zero: 'a bad free of no frames',
    inside: 'a bad free from inside a run',
    foreign: 'a bad free of what is not memory',
  },
};

const lengthOf = ([start, end]: FrameRange): number => end - start;

function atCount({ memory }: FreelistReferee): (string | false)[] {
  return [
    memory.length === 0 && S[1].none,
    memory.length > 1 && memory[0][0] > memory[1][0] && S[1].unsorted,
    memory.length >= MANY && S[1].many,
    joined(memory).length < memory.length && S[4].seam,
    ...memory.flatMap(([start, end]) => [
      start === 0 && S[1].frameZero,
      end > 2 ** 20 && S[1].high,
      end - start >= LONG && S[1].long,
    ]),
  ];
}

function atFree(books: FreelistReferee, pfn: Pfn, count: number): (string | false)[] {
  const [run, fragments] = [books.live.get(pfn), books.fragments()];
  const holds = (ranges: FrameRange[]): boolean => ranges.some(([start, end]) => start <= pfn && pfn < end);
  if (!run)
    return [
      !holds(books.memory)
        ? S[5].foreign
        : holds(fragments)
          ? books.lastCount.has(pfn) && S[5].double
          : books.lastCount.has(pfn)
            ? S[5].reused
            : S[5].inside,
    ];
  if (run.count !== count) return [count === 0 ? S[5].zero : count < run.count ? S[5].short : S[5].long];
  const [below, above] = [
    fragments.find(([, end]) => end === pfn),
    fragments.find(([start]) => start === pfn + count),
  ];
  return [
    below && above ? S[4].both : below ? S[4].below : above ? S[4].above : S[3].alone,
    fragments.length === 0
      ? S[3].only
      : pfn < fragments[0][0]
        ? S[3].lowest
        : fragments.every(([start]) => start < pfn) && S[3].highest,
    fragments.some(([start, end]) => end === pfn - 1 || start === pfn + count + 1) && S[4].near,
    ...[
      pfn === 0 && S[3].frameZero,
      below?.[0] === 0 && S[4].frameZero,
      books.frees > LONG_RUN && S[4].longRun,
    ],
  ];
}

const recognise: Generator<FreelistReferee>['recognise'] = (books, { op }, operands) => {
  const [first, second] = operands as number[];
  if (op !== 'allocFrames') {
    const found = op === 'freeFrames' ? atFree(books, first, second) : atCount(books);
    return () => found;
  }
  const fragments = books.fragments();
  const fits = fragments.filter((fragment) => lengthOf(fragment) >= first);
  return (pfn) => {
    const source = fits.find(([start, end]) => typeof pfn === 'number' && start <= pfn && pfn < end);
    if (!source)
      return [fragments.length === 0 ? S[2].empty : framesIn(fragments) >= first && S[2].scattered];
    const left = lengthOf(source) - first;
    return [
      left === 0 ? S[2].exact : S[2].cut,
      left === 1 && S[2].oneLeft,
      fits.length === 1 && fragments.length > 2 && S[2].onlyOne,
      pfn === 0 && S[2].frameZero,
      first >= LONG && S[2].long,
    ];
  };
};

function look({ call }: Caller<FreelistReferee>): void {
  for (const op of ['countFree', 'countFragments', 'largestFragment']) call(op);
}

/** Before part 4, only a run with no free neighbour can be freed. */
function free({ books, call, refer, has }: Caller<FreelistReferee>, pfn: Pfn): void {
  const count = books.live.get(pfn)?.count ?? 0;
  if (has(4) || !books.fragments().some(([start, end]) => end === pfn || start === pfn + count))
    call('freeFrames', refer(pfn), count);
}

const thenLook = (play: (player: P) => unknown) => (player: P) => {
  play(player);
  if (player.random.chance(0.4)) look(player);
};

function freeBadly({ random, books, call, refer }: P): void {
  const [pfn, count] = anyOf(random, books.lastCount) ?? [];
  if (pfn === undefined || count === undefined) return;
  const off = random.chance(0.25) ? random.int(1, count) : 0;
  const place = random.chance(0.15) ? random.pick([2 ** 21 - 1, ...books.memory.flat()]) : refer(pfn, off);
  call('freeFrames', place, random.pick([count, count, count - off, count - 1, count + 1, 2 * count, 0]));
}

const moves: Move<FreelistReferee>[] = [
  { part: 1, play: look },
  {
    part: 2,
    weight: 3,
    play: thenLook(({ call, random }) => call('allocFrames', random.int(1, random.pick([1, 3, 9])))),
  },
  {
    part: 2,
    weight: 2,
    aims: /a run|no fragment|nothing/,
    play: thenLook(({ call, random, books }) => {
      const lengths = books.fragments().map(lengthOf);
      const length = random.pick([Math.max(1, ...lengths), random.pick(lengths) ?? 1]);
      call('allocFrames', Math.max(1, length + random.pick([0, 0, 0, -1, 1, 2 ** 32])));
    }),
  },
  {
    part: 3,
    weight: 4,
    play: thenLook((player) => {
      const pfn = anyOf(player.random, player.books.live.keys());
      if (pfn !== undefined) free(player, pfn);
    }),
  },
  {
    part: 4,
    weight: 0,
    aims: /long run/,
    play(player) {
      for (let i = 0; i < LONG_RUN + 50; i++) {
        player.call('allocFrames', player.random.int(1, 3));
        if (player.books.live.size > 30) free(player, anyOf(player.random, player.books.live.keys()) as Pfn);
      }
    },
  },
  { part: 5, weight: 4, aims: /bad free/, play: thenLook(freeBadly) },
  {
    part: 5,
    play({ random, books, call }) {
      const [pfn, { count } = { count: 0 }] = anyOf(random, books.live) ?? [0];
      for (const pair of lookAlikes(pfn, count)) call('freeFrames', ...pair);
    },
  },
];

const kinds: MachineKind[] = [
  {
    part: 1,
    aims: /long run/,
    make: (random) => awkwardMachine(random, { framesPerZone: random.pick([8, 40, 100]) }),
  },
  {
    part: 1,
    aims: /many|4 GiB/,
    make: (random) => islands(random, random.pick([3, 6, 12, 40, MANY + 1]), random.pick([2, 12])),
  },
  {
    part: 1,
    aims: /no memory|nothing|frame 0|inside another/,
    make: (random) => (random.chance(0.2) ? machineWith() : machineWith([0, random.int(1, 24)])),
  },
  {
    part: 1,
    aims: /65,535/,
    make: (random) => machineWith([2, 11], [20, 20 + random.pick([9, 100, LONG + random.int(2, 9)])]),
  },
];

export const generator: Generator<FreelistReferee> = {
  situations: Object.fromEntries(Object.entries(S).map(([part, own]) => [part, Object.values(own)])),
  recognise,
  moves,
  machines: kinds.map((kind) => ({
    ...kind,
    make(random, has) {
      const machine = kind.make(random, has);
      return !has(4)
        ? withoutSeams(machine, false)
        : random.chance(0.3)
          ? withSeams(random, machine)
          : machine;
    },
  })),
  effort: { 1: 900, 2: 900, 3: 900, 4: 1200, 5: 900 },

  audit(caller) {
    const { books, call, has } = caller;
    look(caller);
    if (!has(2)) return;
    for (const pfn of has(3) ? [...books.live.keys()] : []) free(caller, pfn);
    look(caller);
    for (const length of books
      .fragments()
      .map(lengthOf)
      .sort((a, b) => b - a)
      .slice(0, 40))
      call('allocFrames', length);
    call('allocFrames', 1);
    look(caller);
  },
};
