import { profile } from '../../machine/profiles';
import type { QuestionMaker } from '../../referee/question';

export const questions: QuestionMaker[] = [
  (random) => ({
    machine: profile('toy'),
    calls: `c = kmemCacheCreate(${random.int(20, 200)}, ${random.pick([8, 16, 64])}); a = kmemCacheAlloc(c, GFP_KERNEL); b = kmemCacheAlloc(c, GFP_KERNEL)`,
    given: 'The arguments of kmemCacheCreate are the size and the alignment.',
    ask: 'What is b - a, in bytes?',
    isOpen: true,
    answer: ([, a, b]) => String((b as bigint) - (a as bigint)),
  }),
];
