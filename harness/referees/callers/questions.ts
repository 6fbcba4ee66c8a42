import { profile } from '../../machine/profiles';
import type { QuestionMaker } from '../../referee/question';

export const questions: QuestionMaker[] = [
  (random) => ({
    machine: profile('x86-64'),
    calls: `memory(${random.pick(['short', 'short', 'exhausted'])}); ${random.pick(['packet', 'sample', 'writeback'])}Buffer(${random.int(1, 4096)})`,
    given:
      'Short memory leaves the reserve and pages that can be reclaimed. Exhausted memory leaves nothing.',
    ask: 'Does the last call get its buffer, or null?',
    answer: (values) => (values.at(-1) === null ? 'null' : 'its buffer'),
  }),
];
