/** Parts 1 and 2: the functions that only calculate. */
import { type Order, PAGE_SIZE, type Pfn } from '../../kernel';
import type { Code } from '../../referee/code';
import { counted } from '../../referee/counted';
import { strip, table } from '../../referee/figure';
import { integer } from '../../referee/returns';
import { rulebook } from './rules';

const bytesIn = (order: Order): number => PAGE_SIZE * 2 ** order;
const isBestFit = (order: Order, bytes: number): boolean =>
  order >= 0 && bytesIn(order) >= bytes && (order === 0 || bytesIn(order - 1) < bytes);

export function judgeOrderForSize(code: Code, bytes: number): Order {
  const order = code.call(integer, 'orderForSize', bytes);
  if (isBestFit(order, bytes)) return order;
  const scaled = Math.ceil(bytes / 65_536);
  const wraps = bytes >= 2 ** 31 && isBestFit(code.ask(integer, 'orderForSize', scaled) ?? -1, scaled);
  const problem =
    order < 0
      ? 'there is no such order'
      : bytesIn(order) < bytes
        ? 'that is too small'
        : 'a smaller one holds it';
  const near = [...Array(54).keys()].filter((each) => each === order || isBestFit(each, bytes));
  throw rulebook.broken(
    'order-for-size',
    `For ${counted(bytes, 'byte')} you chose order ${order}, but ${problem}.`,
    {
      misconception:
        (wraps && 'shift-wraps') ||
        (order < 0 &&
          bytes < PAGE_SIZE &&
          order === Math.ceil(Math.log2(bytes / PAGE_SIZE)) &&
          'log-below-page') ||
        (order > 0 &&
          bytesIn(order - 1) === bytes &&
          code.ask(integer, 'orderForSize', bytes - 1) === order - 1 &&
          code.ask(integer, 'orderForSize', 2 * PAGE_SIZE) === 2 &&
          'strictly-greater') ||
        (order >= 0 &&
          isBestFit(order + 1, bytes) &&
          bytes < bytesIn(order + 1) &&
          code.ask(integer, 'orderForSize', bytesIn(order + 1)) === order + 1 &&
          'rounds-down'),
      figures: [
        table(
          `A block for ${counted(bytes, 'byte')}`,
          ['', 'order', 'bytes'],
          near.map((each) => [each === order ? 'yours' : 'expected', each, bytesIn(each)]),
        ),
      ],
    },
  );
}

/** `name` is buddyOf or mergedPfn. */
export function judgePairing(code: Code, name: string, pfn: Pfn, order: Order): Pfn {
  const answer = code.call(integer, name, pfn, order);
  const size = 2 ** order;
  const pair = pfn - (pfn % (2 * size));
  const isMerged = name === 'mergedPfn';
  const expected = isMerged ? pair : pair === pfn ? pair + size : pair;
  if (answer === expected) return answer;
  const isAlwaysAbove = (): boolean =>
    [0, 1, 2, 3].every((n) => code.ask(integer, name, 4 * n, 2) === 4 * n + 4);
  const length = isMerged ? 2 * size : size;
  const text = isMerged ? 'merged' : 'buddy';
  const figure = strip('The pair', 'frame', {
    block: [{ start: pfn, end: pfn + size, text: `order ${order}`, tone: 'used' }],
    expected: [{ start: expected, end: expected + length, text, tone: 'free' }],
    yours: [{ start: answer, end: answer + length, text, tone: 'bad' }],
  });
  const message = `The block at frame ${pfn} is the ${pair === pfn ? 'lower' : 'upper'} half of frames ${pair} to ${pair + 2 * size - 1}, but ${name} gave frame ${answer}.`;
  throw rulebook.broken(isMerged ? 'merged-number' : 'buddy-number', message, {
    figures: [figure],
    misconception:
      !isMerged &&
      ((answer === pfn + size && isAlwaysAbove() && 'buddy-always-above') ||
        (answer === (pfn ^ order) && code.ask(integer, name, 0, 5) === 5 && 'order-as-size')),
  });
}
