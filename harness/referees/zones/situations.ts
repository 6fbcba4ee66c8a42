/** The situations that the rules of zones and gfp flags tell apart. */
import {
  __GFP_DIRECT_RECLAIM,
  __GFP_HIGH,
  __GFP_HIGHMEM,
  __GFP_KSWAPD_RECLAIM,
  __GFP_MEMALLOC,
  __GFP_NOFAIL,
  __GFP_NOMEMALLOC,
  __GFP_NORETRY,
  __GFP_ZERO,
  type Gfp,
  GFP_ZONEMASK,
  MAX_PAGE_ORDER,
  type Order,
} from '../../kernel';
import { namesSeveralZones } from '../../layers/zone-access';
import { type Generator, MANY, pairs, upTo, type Value } from '../../referee/moves';
import { formatGfp } from '../../scenario/gfp-names';
import { KINDS } from './reclaimer';
import type { ZonesReferee } from './referee';
import { deepestAllowed, Depth, type Room, survey, unbeaten } from './room';

export const ORDERS = upTo(MAX_PAGE_ORDER);
const PRIORITY = __GFP_HIGH | __GFP_DIRECT_RECLAIM | __GFP_NOMEMALLOC;
export const PRIORITIES = upTo(7).map((n) =>
  [__GFP_HIGH, __GFP_DIRECT_RECLAIM, __GFP_NOMEMALLOC].reduce(
    (mask, flag, i) => ((n >> i) & 1 ? mask | flag : mask),
    0,
  ),
);
const MACHINES = ['x86-64', 'i386-pae', 'a machine with one zone'];
const WALKS = ['at low', 'at min', 'with no mark'];

/** What an allocation can come to. The first are of part 4, the next of part 5. */
const ENDINGS = [
  ...pairs(WALKS, ['the first zone', 'a fallback']).map(([walk, zone]) => `is served ${walk} by ${zone}`),
  ...WALKS.map((walk) => `passes over a fragmented zone ${walk}`),
  ...[
    'needs the discount',
    'is refused',
    'is kept from the reserve by __GFP_NOMEMALLOC',
    'names two zones',
    'is of an order above the top',
  ],
];
const SHORTAGES = [
  ...[
    'wakes kswapd and is served',
    'wakes kswapd and is refused',
    'cannot sleep though it must not fail',
    'can sleep but is of an order above the top',
  ],
  ...['clean', 'swap', 'files'].map((kind) => `reclaims '${kind}'`),
  ...['swap', 'files'].map((kind) => `is refused while '${kind}' is left`),
  ...[
    'needs the discount after reclaim',
    'is served with no mark after reclaim',
    'is served by a fallback after reclaim',
    'reclaims everything in vain',
    'reclaims more than 32 batches',
  ],
  ...[
    'is served after its one batch',
    'gives up after its one batch',
    'kills once',
    'kills several times',
    'must not fail and must not retry',
  ],
];
const isOfOnePage = (ending: string): boolean => !/fragmented|order/.test(ending);
const through = (op: string, ending: string): string => `${op} ${ending}`;
const each = (op: string, endings: string[]): string[] => [
  ...endings.map((ending) => through(`${op}s`, ending)),
  ...endings.filter(isOfOnePage).map((ending) => through(op, ending)),
];

export const zoneBits = (bits: Gfp, machine: string): string =>
  `the zone flags ${formatGfp(bits)} on ${machine}`;
export const edge = ([order, spare]: [Order, number]): string =>
  `a watermark test of order ${order} with ${spare} pages to spare`;
export const discount = (mask: Gfp, min: number): string =>
  `the discount for ${formatGfp(mask)} on a mark of 8n + ${min % 8}`;
export const ofOrder = (order: Order): string => `an allocation of order ${order}`;
export const cleared = (order: Order, isHigh: boolean): string =>
  `a cleared block of order ${order} in ${isHigh ? 'high' : 'low'} memory`;
const fromZone = (name: string): string => `the zonelist from ZONE_${name}`;

const S = {
  skipsEmpty: 'a zonelist with an empty zone in it',
  keepsFull: 'a zonelist with a full zone in it',
  reserve: 'a watermark test that the reserve decides',
  frameZero: 'an allocation of frame 0',
  many: 'a free with many blocks live',
  badFrees: ['a bad free with the wrong order', 'a bad free of a free block', 'a bad free of another frame'],
  addresses: [
    'the address of frame 0',
    'the address of a low page above 4 GiB',
    'the address of a page that is kmapped',
    'the address of a high page that is not kmapped',
  ],
  others: ['drops __GFP_HIGHMEM', 'clears its block', 'clears its block after reclaim'],
};

export const situations = {
  1: pairs(upTo(GFP_ZONEMASK), MACHINES).map(([bits, machine]) => zoneBits(bits, machine)),
  2: [...['DMA', 'DMA32', 'NORMAL', 'HIGHMEM', 'MOVABLE'].map(fromZone), S.skipsEmpty, S.keepsFull],
  3: [
    ...pairs(ORDERS, [0, -1]).map(edge),
    ...pairs(PRIORITIES, upTo(7)).map(([mask, min]) => discount(mask, min)),
    S.reserve,
  ],
  4: [...each('allocPage', ENDINGS), ...ORDERS.map(ofOrder), ...S.badFrees, S.frameZero, S.many],
  5: [
    ...SHORTAGES.map((ending) => through('allocPages', ending)),
    ...SHORTAGES.slice(4, 7).map((ending) => through('allocPage', ending)),
  ],
  6: [
    ...each('getFreePage', [
      ...S.others.slice(0, 2),
      'is refused',
      'needs the discount',
      'is served with no mark by the first zone',
      'names two zones',
      "reclaims 'files'",
      'kills once',
    ]),
    ...each('allocPage', S.others.slice(1)),
    ...[0, 1, 2, 3, 4, MAX_PAGE_ORDER].flatMap((order) => [cleared(order, true), cleared(order, false)]),
    ...S.addresses,
  ],
};

function served(
  gfp: Gfp,
  order: Order,
  rooms: Room[],
  taken: Room,
  hasReclaimed: boolean,
): (string | false)[] {
  const { zone, depth, free, keepAtLow } = taken;
  const [walk, isFirst] = [WALKS[depth], taken === rooms.at(-1)];
  const needsDiscount = depth === Depth.Min && free - 2 ** order < keepAtLow - zone.low + zone.min;
  const passes = (room: Room): boolean =>
    room.free - 2 ** order >= [room.keepAtLow, room.keepAtMin, 0][depth];
  if (hasReclaimed)
    return [
      needsDiscount && 'needs the discount after reclaim',
      depth === Depth.Reserve && 'is served with no mark after reclaim',
      !isFirst && 'is served by a fallback after reclaim',
      !!(gfp & __GFP_ZERO) && S.others[2],
    ];
  return [
    `is served ${walk} by ${isFirst ? 'the first zone' : 'a fallback'}`,
    rooms.some((room) => room.zone.type > zone.type && room.depth === Depth.NoBlock && passes(room)) &&
      `passes over a fragmented zone ${walk}`,
    needsDiscount && 'needs the discount',
    !!(gfp & __GFP_ZERO) && S.others[1],
  ];
}

function atAllocation(
  books: ZonesReferee,
  op: string,
  mask: Gfp,
  order: Order,
): (value: Value) => (string | false)[] {
  const gfp = op.startsWith('get') ? mask & ~__GFP_HIGHMEM : mask;
  const has = (flags: Gfp): boolean => (gfp & flags) === flags;
  if (namesSeveralZones(gfp)) return () => [through(op, 'names two zones')];
  if (order > MAX_PAGE_ORDER)
    return () => [
      through(op, `${has(__GFP_DIRECT_RECLAIM) ? 'can sleep but ' : ''}is of an order above the top`),
    ];
  const before = survey(books.computer, books.blocks, gfp, order);
  const wakes = has(__GFP_KSWAPD_RECLAIM) && unbeaten(before, Depth.Low) === undefined;
  const start = books.reclaimer.history.length;
  return (pfn) => {
    const block = typeof pfn === 'number' ? books.held.startingAt(pfn) : undefined;
    const taken = block?.rooms.find(({ zone }) => zone.type === block.zone);
    const done = books.reclaimer.history.slice(start);
    const kills = done.filter((kind) => kind === 'process').length;
    const hasOneTry = has(__GFP_NORETRY) && !has(__GFP_NOFAIL);
    const endings = [
      ...(block && taken ? served(gfp, order, block.rooms, taken, done.length > 0) : ['is refused']),
      ...new Set(done.map((kind) => `reclaims '${kind}'`)),
      wakes && `wakes kswapd and is ${block ? 'served' : 'refused'}`,
      gfp !== mask && S.others[0],
      done.length > 32 && 'reclaims more than 32 batches',
      kills > 0 && (kills > 1 ? 'kills several times' : 'kills once'),
      done.length > 1 && has(__GFP_NORETRY | __GFP_NOFAIL) && 'must not fail and must not retry',
      done.length > 0 &&
        hasOneTry &&
        (block ? 'is served after its one batch' : 'gives up after its one batch'),
    ];
    const refusals = [
      has(__GFP_MEMALLOC) &&
        deepestAllowed(gfp) === Depth.Min &&
        !!unbeaten(before, Depth.Reserve) &&
        'is kept from the reserve by __GFP_NOMEMALLOC',
      has(__GFP_NOFAIL) && 'cannot sleep though it must not fail',
      done.length > 0 && !hasOneTry && 'reclaims everything in vain',
      ...KINDS.map(
        (kind) =>
          has(__GFP_DIRECT_RECLAIM) &&
          !hasOneTry &&
          books.reclaimer.has(kind) &&
          `is refused while '${kind}' is left`,
      ),
    ];
    return [
      ...[...endings, ...(block ? [] : refusals)].map((ending) => ending && through(op, ending)),
      ...(block
        ? [
            ofOrder(order),
            pfn === 0 && S.frameZero,
            has(__GFP_ZERO) && cleared(order, books.computer.isHighmem(block.pfn)),
          ]
        : []),
    ];
  };
}

function atOther(
  { computer, blocks, held, lastOrder }: ZonesReferee,
  op: string,
  [first, second, third, fourth]: number[],
): (string | false)[] {
  const zone = computer.zone(first);
  switch (op) {
    case 'gfpZone':
      return [
        zoneBits(first & GFP_ZONEMASK, computer.spec.zones.length === 1 ? MACHINES[2] : computer.spec.arch),
      ];
    case 'zonelist': {
      const below = computer.layout.zones.filter(({ type }) => type < first);
      return [
        fromZone(zone?.name ?? ''),
        ...below.map(({ type, managedPages }) =>
          managedPages === 0 ? S.skipsEmpty : blocks.zoneFreePages(type) === 0 && S.keepsFull,
        ),
      ];
    }
    case 'watermarkOk': {
      const reserve = zone?.lowmemReserve[fourth] ?? 0;
      const spare = blocks.zoneFreePages(first) - 2 ** second - third - reserve;
      return [edge([second, spare]), spare < 0 && spare + reserve >= 0 && S.reserve];
    }
    case 'minWatermark':
      return [discount(second & PRIORITY, zone?.min ?? 0)];
    case 'freePages': {
      const order = held.startingAt(first)?.order;
      return [
        order === second
          ? held.size >= MANY && S.many
          : S.badFrees[order !== undefined ? 0 : lastOrder.has(first) ? 1 : 2],
      ];
    }
    case 'pageAddress':
      return computer.isHighmem(first)
        ? [S.addresses[computer.kmaps.has(first) ? 2 : 3]]
        : [first === 0 && S.addresses[0], first >= 2 ** 20 && S.addresses[1]];
    default:
      return [];
  }
}

export const recognise: Generator<ZonesReferee>['recognise'] = (books, { op }, operands) => {
  const numbers = operands as number[];
  if (/^(alloc|getFree)/.test(op)) return atAllocation(books, op, numbers[0], numbers[1] ?? 0);
  const found = atOther(books, op, numbers);
  return () => found;
};
