import { machineWith } from '../../machine/profiles';
import type { Exercise } from '../../referee/exercise';
import { FreelistReferee } from './referee';
import { rulebook } from './rules';

export const exercise: Exercise = {
  rulebook,
  operations: {
    countFree: { params: [] },
    countFragments: { params: [] },
    largestFragment: { params: [] },
    allocFrames: { params: ['count'], show: (pfn: number) => `frame ${pfn}` },
    freeFrames: { params: ['block', 'count'], required: 1 },
  },
  smallMachines: [machineWith([8, 16]), machineWith([0, 8]), machineWith([8, 12], [14, 20])],
  probes: () => ['countFree', 'countFragments', 'largestFragment'].map((op) => ({ op, args: [] })),
  referee: (computer, code) => new FreelistReferee(computer, code),
};
