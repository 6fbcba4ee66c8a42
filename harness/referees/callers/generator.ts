/** The situations in which a caller's choice matters, the moves that reach them, and the audit. */
import { MAX_PAGE_ORDER, PAGE_SIZE } from '../../kernel';
import { profile } from '../../machine/profiles';
import { anyArch } from '../../machine/unusual';
import { anyOf, type Caller, type Generator, type Move, pairs, type Player, upTo } from '../../referee/moves';
import { LEVELS, PLENTY } from './memory';
import { type CallersReferee, MOST_BYTES, MOST_RINGS } from './referee';

type P = Player<CallersReferee>;

const ROUTINES = [
  ['packetBuffer', 'sampleBuffer'],
  ['writebackBuffer', 'requestBuffer'],
  ['deviceBuffer'],
  ['allocTable'],
  ['userPage', 'sharedPage'],
  ['openDevice'],
];
const ARCHES = ['x86-64', 'i386-pae'];
const BITS = [24, 32, 64];
const SIZES = ['within a page', 'of several pages', 'larger than any block'];
const LARGEST_BLOCK = PAGE_SIZE * 2 ** MAX_PAGE_ORDER;

const when = ([op, level]: [string, string]): string => `${op} when memory is ${level}`;
const refused = (op: string, nth: number): string => `${op} is refused its request number ${nth}`;
const reach = ([bits, arch]: [number, string]): string => `a device of ${bits} bits on ${arch}`;
const sized = ([size, isFragmented]: [string, boolean]): string =>
  `a table ${size}, in ${isFragmented ? 'fragmented' : 'whole'} memory`;
const on = ([op, arch]: [string, string]): string => `${op} on ${arch}`;
const REOPENED = 'openDevice after a failure or a close';

const EXTRA = [
  [],
  [],
  pairs(BITS, ARCHES).map(reach),
  pairs(SIZES, [true, false]).map(sized),
  pairs(ROUTINES[4], ARCHES).map(on),
  [...upTo(4, 2).map((nth) => refused('openDevice', nth)), REOPENED],
];

function use(player: P, op: string): void {
  const { random, call, callFailing, books } = player;
  call('memory', random.pick([PLENTY, ...LEVELS.keys()]));
  call('fragment', random.pick([0, 1, MAX_PAGE_ORDER, MAX_PAGE_ORDER]));
  const most = MOST_BYTES[op];
  const size =
    most && random.pick([most, Math.min(most, PAGE_SIZE + 1), random.int(1, PAGE_SIZE), random.int(1, most)]);
  const args = size ? [size, ...(op === 'deviceBuffer' ? [random.pick(BITS)] : [])] : [];
  if (op === 'openDevice') {
    const rings = random.pick([1, 3, random.int(1, MOST_RINGS)]);
    call('closeDevice');
    callFailing(random.chance(0.6) ? random.int(1, rings + 2) : undefined, op, rings);
  } else callFailing(random.chance(0.2) ? 1 : undefined, op, ...args);
  if (books.buffers.size > 3 || random.chance(0.3)) free(player, anyOf(random, books.buffers.keys()));
}

function free({ books, call, refer }: Caller<CallersReferee>, address?: bigint): void {
  const buffer = address === undefined ? undefined : books.buffers.get(address);
  if (address !== undefined && buffer) call(buffer.freedBy, refer(address));
}

const opened = new WeakSet<CallersReferee>();

export const generator: Generator<CallersReferee> = {
  situations: Object.fromEntries(
    ROUTINES.map((ops, i) => [
      i + 1,
      [...pairs(ops, LEVELS).map(when), ...ops.map((op) => refused(op, 1)), ...EXTRA[i]],
    ]),
  ),
  recognise(books, { op, failAt }, operands) {
    const [{ level, largestOrder }, { arch }, [size, bits]] = [
      books.memory,
      books.computer.spec,
      operands.map(Number),
    ];
    const isAgain = op === 'openDevice' && opened.has(books);
    if (op === 'openDevice') opened.add(books);
    const kind = SIZES[size <= PAGE_SIZE ? 0 : size <= LARGEST_BLOCK ? 1 : 2];
    return (value) => [
      when([op, LEVELS[level]]),
      failAt !== undefined && books.memory.story.length >= failAt && refused(op, failAt),
      ...(value === null || value === false
        ? []
        : [
            op === 'deviceBuffer' && reach([bits, arch]),
            op === 'allocTable' && sized([kind, largestOrder < 2]),
            on([op, arch]),
            isAgain && REOPENED,
          ]),
    ];
  },
  machines: [{ part: 1, make: (random) => profile(anyArch(random)) }],
  moves: ROUTINES.flatMap((ops, i) =>
    ops.map((op): Move<CallersReferee> => ({ part: i + 1, weight: 2, play: (player) => use(player, op) })),
  ),
  effort: { 1: 400, 2: 400, 3: 500, 4: 500, 5: 400, 6: 700 },
  audit(caller) {
    for (const address of [...caller.books.buffers.keys()]) free(caller, address);
    caller.call('closeDevice');
  },
};
