import { profile } from '../../machine/profiles';
import type { QuestionMaker } from '../../referee/question';

export const questions: QuestionMaker[] = [
  (random) => {
    const page = random.int(1, 15);
    return {
      machine: profile('toy'),
      calls: [0, 1, 2]
        .map((level) => `tableIndex(VMALLOC_START+0x${page.toString(16)}000, ${level})`)
        .join('; '),
      given:
        'There are three levels, of 4, 512 and 512 entries. VMALLOC_START has the indexes 3, 443 and 510, and a page has 0x1000 bytes.',
      ask: 'Through which entry of each level, root first, does mapPage map that address?',
      answer: (values) => values.join(', '),
    };
  },
  (random) => ({
    machine: profile('toy'),
    calls: `a = vmalloc(${random.int(1, 12_000)}); b = vmalloc(${random.int(1, 12_000)})`,
    given: 'The window has 16 pages of 4096 bytes, and starts empty. No request is refused.',
    ask: 'What is b - a, in pages?',
    isOpen: true,
    answer: ([a, b]) => String(((b as bigint) - (a as bigint)) / 4096n),
  }),
];
