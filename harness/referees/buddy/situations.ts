/** The situations that the buddy allocator's rules tell apart. */
import { MAX_PAGE_ORDER, type Order, PAGE_SIZE, type Pfn } from '../../kernel';
import { type Generator, LONG_RUN, MANY, pairs, upTo } from '../../referee/moves';
import { type FreeFrames, ORDERS } from './free-frames';
import type { BuddyReferee } from './referee';

export const FRAMES_IN_4_GIB = 2 ** 20;
export const SIZES = pairs(upTo(36), [-1, 0, 1]).slice(0, -1);
export const PAIRINGS = pairs(['buddyOf', 'mergedPfn'], pairs(ORDERS, [0, 1]));
const ZONES = ['DMA', 'DMA32', 'NORMAL', 'HIGHMEM'];
const STOPS = [
  'is allocated',
  'is split',
  'is in a hole',
  'is in another zone',
  'has no descriptor',
] as const;
export const BAD_FREES = [
  'a free block',
  'a block that has since merged',
  'a block whose frames are now inside a larger one',
  'a block whose first frame now starts a smaller one',
  'a block with too small an order',
  'a block with too large an order',
  'a block of order 0 with another order',
  'a larger block with order 0',
  'a frame inside a block',
  'a free frame that was never allocated',
  'a frame in a hole',
  'a frame beyond memory',
] as const;
type BadFree = (typeof BAD_FREES)[number];

export const size = ([order, off]: [Order, number]): string =>
  `a size ${off} bytes from a block of order ${order}`;
export const pairing = ([op, [order, half]]: [string, [Order, number]]): string =>
  `${op} of the ${half ? 'upper' : 'lower'} half at order ${order}`;
export const exact = (order: Order): string => `an allocation of order ${order} with no split`;
export const split = (order: Order): string => `a split down to order ${order}`;
export const refusal = (order: Order): string => `no block for order ${order}`;
const badFree = (what: BadFree): string => `a bad free of ${what}`;
const splitFrom = (order: Order): string => `a split of a block of order ${order}`;
const freed = (order: Order): string => `a free of order ${order}`;
const merge = (order: Order): string => `a merge up to order ${order}`;
const stop = (why: (typeof STOPS)[number]): string => `a free whose buddy ${why}`;
const inZone = (what: string, name: string): string => `${what} in ZONE_${name}`;

const S = {
  underAPage: 'a size of less than half a page',
  highPair: 'a pair of buddies above 4 GiB',
  bootFrameZero: 'a boot range from frame 0',
  bootOneFrame: 'a boot range of one frame',
  bootLong: 'a boot range with odd edges and several blocks of the top order',
  bootHigh: 'a boot range above 4 GiB',
  bootUnsorted: 'boot ranges that come highest first',
  bootEmpty: 'the counts of an empty zone',
  bootMany: 'a zone of many boot ranges',
  longestSplit: 'a split from the top order to order 0',
  tooLarge: 'an order above the top',
  wrapping: 'an order of 32 or more',
  onlySmaller: 'no block, though enough smaller ones are free',
  elsewhere: 'no block, though another zone has one',
  frameZero: 'an allocation of frame 0',
  high: 'an allocation above 4 GiB',
  many: 'an allocation with many blocks live',
  freeFrameZero: 'a free of frame 0',
  freeHigh: 'a free above 4 GiB',
  longestMerge: 'a merge from order 0 to the top order',
  topBuddies: 'a free whose buddy of the top order is free too',
  seam: 'boot ranges that touch inside a block',
  longRun: 'a free late in a long run',
};

export const situations = {
  1: [...SIZES.map(size), S.underAPage],
  2: [...PAIRINGS.map(pairing), S.highPair],
  3: [S.bootFrameZero, S.bootOneFrame, S.bootLong, S.bootHigh, S.bootUnsorted, S.bootEmpty, S.bootMany],
  4: [
    ...ORDERS.flatMap((order) => [exact(order), refusal(order)]),
    ...ORDERS.slice(1).flatMap((order) => [split(order - 1), splitFrom(order)]),
    ...ZONES.map((name) => inZone('an allocation', name)),
    ...[S.longestSplit, S.tooLarge, S.wrapping, S.onlySmaller, S.elsewhere, S.frameZero, S.high, S.many],
  ],
  5: [
    ...ORDERS.map(freed),
    ...ORDERS.slice(1).map(merge),
    ...STOPS.map(stop),
    ...ZONES.map((name) => inZone('a free', name)),
    ...[S.freeFrameZero, S.freeHigh, S.longestMerge, S.topBuddies, S.seam, S.longRun],
  ],
  6: BAD_FREES.map(badFree),
};

type Recogniser = ReturnType<Generator<BuddyReferee>['recognise']>;

function atCount({ computer }: BuddyReferee, frames: FreeFrames): ReturnType<Recogniser> {
  const ranges = computer.spec.zones.find(({ name }) => name === frames.zone.name)?.ranges ?? [];
  return [
    ranges.length === 0 && S.bootEmpty,
    ranges.length >= MANY && S.bootMany,
    ranges.length > 1 && ranges[0][0] > ranges[1][0] && S.bootUnsorted,
    ranges.length > frames.zone.ranges.length && S.seam,
    ...ranges.flatMap(([start, end]) => [
      start === 0 && S.bootFrameZero,
      end - start === 1 && S.bootOneFrame,
      end > FRAMES_IN_4_GIB && S.bootHigh,
      end - start > 3 * 1024 && start % 2 === 1 && S.bootLong,
    ]),
  ];
}

function atAllocation(books: BuddyReferee, frames: FreeFrames, order: Order): Recogniser {
  const source = ORDERS.find((each) => each >= order && frames.count(each) > 0);
  const before =
    source === undefined
      ? [
          order <= MAX_PAGE_ORDER ? refusal(order) : order >= 32 ? S.wrapping : S.tooLarge,
          frames.pages >= 2 ** order && order <= MAX_PAGE_ORDER && S.onlySmaller,
          [...books.zones.values()].some((other) => other.hasBlock(order)) && S.elsewhere,
        ]
      : [
          ...(source === order ? [exact(order)] : [split(order), splitFrom(source)]),
          source - order === MAX_PAGE_ORDER && S.longestSplit,
          inZone('an allocation', frames.zone.name),
          books.live.size >= MANY && S.many,
        ];
  return (pfn) => [...before, pfn === 0 && S.frameZero, Number(pfn) >= FRAMES_IN_4_GIB && S.high];
}

function whyNoMerge({ computer, live }: BuddyReferee, frames: FreeFrames, pfn: Pfn, order: Order): string {
  const buddy = (pfn - (pfn % 2 ** order)) ^ (2 ** order);
  if (order === MAX_PAGE_ORDER) return frames.isFree(buddy, order) ? S.topBuddies : '';
  const zone = computer.zoneHolding(buddy);
  if (zone)
    return stop(
      zone !== frames.zone
        ? 'is in another zone'
        : live.get(buddy)?.order === order
          ? 'is allocated'
          : 'is split',
    );
  const all = computer.layout.zones.flatMap(({ ranges }) => ranges.flat());
  const isOutside = buddy < Math.min(...all) || buddy >= Math.max(...all);
  return stop(isOutside && computer.spec.memoryModel === 'flat' ? 'has no descriptor' : 'is in a hole');
}

function whyBad(books: BuddyReferee, pfn: Pfn, order: Order): BadFree[] {
  const { live, computer } = books;
  const [block, zone, wasAllocated] = [
    live.get(pfn),
    computer.zoneHolding(pfn),
    books.everAllocated.has(`${pfn} ${order}`),
  ];
  if (!zone)
    return [
      computer.layout.zones.some(({ endPfn }) => endPfn > pfn)
        ? 'a frame in a hole'
        : 'a frame beyond memory',
    ];
  const around = books.zones.get(zone.type)?.orderAround(pfn) ?? -1;
  if (around >= 0)
    return [
      !wasAllocated
        ? 'a free frame that was never allocated'
        : around > order
          ? 'a block that has since merged'
          : 'a free block',
    ];
  if (!block)
    return [wasAllocated ? 'a block whose frames are now inside a larger one' : 'a frame inside a block'];
  if (order < block.order)
    return [
      'a block with too small an order',
      ...(order === 0 ? ['a larger block with order 0' as const] : []),
    ];
  if (wasAllocated) return ['a block whose first frame now starts a smaller one'];
  return [block.order === 0 ? 'a block of order 0 with another order' : 'a block with too large an order'];
}

function atFree(books: BuddyReferee, pfn: Pfn, order: Order): Recogniser {
  const frames = books.zones.get(books.computer.zoneHolding(pfn)?.type ?? -1);
  if (!frames || books.live.get(pfn)?.order !== order) {
    const why = whyBad(books, pfn, order).map(badFree);
    return () => why;
  }
  return () => {
    const merged = frames.orderAround(pfn);
    return [
      ...[freed(order), merged > order && merge(merged), whyNoMerge(books, frames, pfn, merged)],
      ...[inZone('a free', frames.zone.name), merged - order === MAX_PAGE_ORDER && S.longestMerge],
      ...[
        pfn === 0 && S.freeFrameZero,
        pfn >= FRAMES_IN_4_GIB && S.freeHigh,
        books.frees > LONG_RUN && S.longRun,
      ],
    ];
  };
}

export const recognise: Generator<BuddyReferee>['recognise'] = (books, { op }, operands) => {
  const [first, second] = operands as number[];
  const frames = books.zones.get(first) as FreeFrames;
  switch (op) {
    case 'orderForSize': {
      const order = Math.max(0, Math.round(Math.log2(first / PAGE_SIZE)));
      return () => [size([order, first - PAGE_SIZE * 2 ** order]), first < PAGE_SIZE / 2 && S.underAPage];
    }
    case 'freeBlockCounts':
      return () => atCount(books, frames);
    case 'allocBlock':
      return atAllocation(books, frames, second);
    case 'freeBlock':
      return atFree(books, first, second ?? books.live.get(first)?.order);
    default:
      return () => [
        pairing([op, [second, (first / 2 ** second) % 2]]),
        first >= FRAMES_IN_4_GIB && S.highPair,
      ];
  }
};
