/** Whether a block is the right one for a size, and the picture of the choices. */
import { KMALLOC_MAX_CACHE_SIZE, MAX_PAGE_ORDER, PAGE_SIZE } from '../../kernel';
import type { Layout } from '../../machine/layout';
import type { Code } from '../../referee/code';
import { counted } from '../../referee/counted';
import { bad, type Figure, table } from '../../referee/figure';
import { integerOrNull } from '../../referee/returns';
import { rulebook } from './rules';

/** A kind of block that the layers below can supply. */
export interface Choice {
  bytes: number;
  from: 'cache' | 'pages';
}

export function choices({ sizeClasses }: Layout): Choice[] {
  const pages = Array.from({ length: MAX_PAGE_ORDER + 1 }, (_, order) => PAGE_SIZE << order);
  return [
    ...sizeClasses.map((bytes): Choice => ({ bytes, from: 'cache' })),
    ...pages
      .filter((bytes) => bytes > KMALLOC_MAX_CACHE_SIZE)
      .map((bytes): Choice => ({ bytes, from: 'pages' })),
  ];
}

const same = (a: Choice, b?: Choice): boolean => a.bytes === b?.bytes && a.from === b.from;

/** It is on offer, it is large enough, and nothing smaller on offer is. */
export function isTightest(all: Choice[], taken: Choice, size: number): boolean {
  const beaten = all.some(({ bytes }) => bytes >= size && bytes < taken.bytes);
  return taken.bytes >= size && !beaten && all.some((choice) => same(choice, taken));
}

export const describeChoice = ({ bytes, from }: Choice): string =>
  from === 'cache' ? `kmalloc-${bytes}` : `pages, order ${Math.log2(bytes / PAGE_SIZE)}`;

export function choiceFigure(all: Choice[], size: number, taken?: Choice): Figure {
  const right = all.findIndex((choice) => isTightest(all, choice, size));
  const centre = right < 0 ? all.length - 1 : right;
  const near = all.slice(Math.max(0, centre - 1), centre + 2);
  if (taken && !near.some((choice) => same(choice, taken))) near.push(taken);
  const rows = near
    .sort((a, b) => a.bytes - b.bytes)
    .map((choice) => [
      describeChoice(choice),
      choice.bytes,
      choice.bytes < size ? 'too small' : choice.bytes - size,
      choice === all[right] ? 'expected' : same(choice, taken) ? bad('yours') : '',
    ]);
  return table(`Blocks for ${counted(size, 'byte')}`, ['from', 'bytes', 'wasted', ''], rows);
}

export function judgeSizeClass(code: Code, layout: Layout, size: number): number | null {
  const all = choices(layout).filter(({ from }) => from === 'cache');
  const isRight = (answer: number | null | undefined, bytes: number): boolean =>
    answer === null
      ? bytes > KMALLOC_MAX_CACHE_SIZE
      : isTightest(all, { bytes: answer ?? 0, from: 'cache' }, bytes);
  const answer = code.call(integerOrNull, 'sizeClass', size);
  if (isRight(answer, size)) return answer;
  const isExact = layout.sizeClasses.includes(size) && (answer === null || answer > size);
  const oneLessIsRight = isExact && isRight(code.ask(integerOrNull, 'sizeClass', size - 1), size - 1);
  const isNextPower =
    answer === Math.max(8, 2 ** Math.ceil(Math.log2(size))) && size <= KMALLOC_MAX_CACHE_SIZE;
  throw rulebook.broken('size-class', `For ${counted(size, 'byte')} sizeClass gave ${answer}.`, {
    figures: [choiceFigure(all, size, answer === null ? undefined : { bytes: answer, from: 'cache' })],
    misconception:
      (oneLessIsRight && 'exact-fit-skipped') ||
      (isNextPower && code.ask(integerOrNull, 'sizeClass', 96) === 128 && 'powers-of-two'),
  });
}
