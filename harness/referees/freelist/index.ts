import { machineWith } from '../../machine/profiles';
import type { Exercise } from '../../referee/exercise';
import { FreelistReferee } from './referee';
import { generator } from './generator';
import { questions } from './questions';
import { rulebook } from './rules';

export const exercise: Exercise = {
  rulebook,
  operations: {
    countFree: { parts: [1], params: [] },
    countFragments: { parts: [1], params: [] },
    largestFragment: { parts: [1], params: [] },
    allocFrames: { parts: [2, 6], allocates: true, params: ['count'], show: (pfn: number) => `frame ${pfn}` },
    freeFrames: {
      parts: [3, 4, 5, 6],
      refusal: 'freelist/bad-free',
      params: ['block', 'count'],
      required: 1,
    },
  },
  smallMachines: [machineWith([8, 16]), machineWith([0, 8]), machineWith([8, 12], [14, 20])],
  probes: () => ['countFree', 'countFragments', 'largestFragment'].map((op) => ({ op, args: [] })),
  generator,
  questions,
  referee: (computer, code) => new FreelistReferee(computer, code),
};
