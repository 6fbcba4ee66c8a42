import { profile } from '../../machine/profiles';
import type { QuestionMaker } from '../../referee/question';

export const questions: QuestionMaker[] = [
  (random) => ({
    machine: profile('x86-64'),
    calls: `a = kmalloc(${random.pick([random.int(33, 260), random.int(7000, 40_000)])}, GFP_KERNEL); ksize(a)`,
    given: 'The size classes are 96, 192 and the powers of two from 8 to 8192. A page has 4096 bytes.',
    ask: 'What does ksize return?',
  }),
];
