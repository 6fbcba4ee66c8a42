import { profile } from '../../machine/profiles';
import type { QuestionMaker } from '../../referee/question';

const toy = profile('toy');
const MARKS = `The marks min/low are 8/10 for NORMAL and 2/3 for DMA, which keeps 4 more from callers that could use NORMAL. setFree leaves that many pages free.`;

export const questions: QuestionMaker[] = [
  (random) => ({
    machine: toy,
    calls: `setFree(ZONE_NORMAL, ${random.int(4, 12)}); setFree(ZONE_DMA, ${random.int(5, 9)}); allocPage(${random.pick(['GFP_NOWAIT', 'GFP_ATOMIC', 'GFP_NOWAIT|__GFP_DMA'])})`,
    given: MARKS,
    ask: 'Which zone serves the last call, if any does?',
    answer(values) {
      const pfn = values.at(-1);
      const zone = toy.zones.find(({ ranges: [[, end]] }) => typeof pfn === 'number' && pfn < end);
      return zone ? `ZONE_${zone.name}` : 'none';
    },
  }),
];
