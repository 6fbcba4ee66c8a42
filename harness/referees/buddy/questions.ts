import { machineWith } from '../../machine/profiles';
import type { Random } from '../../machine/random';
import type { QuestionMaker } from '../../referee/question';

/** Without frees there is never more than one block of an order, so no list's order matters. */
function allocations(random: Random): { start: number; calls: string } {
  const orders = [random.int(0, 1), random.int(0, 2), random.int(0, 2)];
  return {
    start: 16 * random.int(1, 5),
    calls: orders.map((order, i) => `${'abc'[i]} = allocBlock(ZONE_NORMAL, ${order})`).join('; '),
  };
}

const given = (start: number): string =>
  `Frames ${start} to ${start + 15} start as one free block of order 4.`;

export const questions: QuestionMaker[] = [
  (random) => {
    const { start, calls } = allocations(random);
    return {
      machine: machineWith([start, start + 16]),
      calls,
      given: given(start),
      ask: 'Which frame is c?',
      isOpen: true,
    };
  },
  (random) => {
    const { start, calls } = allocations(random);
    return {
      machine: machineWith([start, start + 16]),
      calls: `${calls}; freeBlock(${random.pick(['a', 'b', 'c'])}); freeBlockCounts(ZONE_NORMAL)`,
      given: given(start),
      ask: 'How many free blocks are there now of orders 0, 1, 2, 3 and 4?',
      answer: (values) => (values.at(-1) as number[]).slice(0, 5).join(', '),
    };
  },
];
