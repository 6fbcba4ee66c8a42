import { profile } from '../../machine/profiles';
import type { QuestionMaker } from '../../referee/question';

export const questions: QuestionMaker[] = [
  (random) => ({
    machine: profile('toy'),
    calls: `mmap(0x4000, ${random.int(4097, 16_384)}, ${random.pick(['readonly', 'writable', 'writable'])}); munmap(${4096 * random.int(4, 7)}, 1); ${random.pick(['read', 'write'])}(${4096 * random.int(4, 7) + 16})`,
    given: 'A page has 4096 bytes, or 0x1000.',
    ask: 'What does handleFault return for the last access?',
  }),
];
