import { machineWith, profile } from '../../machine/profiles';
import { zoneType } from '../../machine/spec';
import type { Exercise } from '../../referee/exercise';
import { BuddyReferee } from './referee';
import { generator } from './generator';
import { questions } from './questions';
import { rulebook } from './rules';

const frame = (pfn: number): string => `frame ${pfn}`;

export const exercise: Exercise = {
  rulebook,
  operations: {
    orderForSize: { parts: [1], params: ['bytes'], show: (order: number) => `order ${order}` },
    buddyOf: { parts: [2], params: ['pfn', 'order'], show: frame },
    mergedPfn: { parts: [2], params: ['pfn', 'order'], show: frame },
    allocBlock: { parts: [4, 7], allocates: true, params: ['zone', 'order'], show: frame },
    freeBlock: { parts: [5, 6, 7], refusal: 'buddy/bad-free', params: ['block', 'order'], required: 1 },
    freeBlockCounts: { parts: [3], params: ['zone'] },
  },
  smallMachines: [machineWith([8, 16]), machineWith([0, 8]), machineWith([32, 64]), profile('toy')],
  probes: ({ machine, calls }) =>
    calls.some(({ op }) => op === 'allocBlock' || op.startsWith('free'))
      ? machine.zones.map(({ name }) => ({ op: 'freeBlockCounts', args: [zoneType(name)] }))
      : [],
  helpers: ({ op }) =>
    op === 'allocBlock' || op.startsWith('free')
      ? ['buddyOf', 'mergedPfn'].flatMap((helper) =>
          [
            [8, 0],
            [9, 0],
            [8, 2],
            [12, 2],
          ].map((args) => ({ op: helper, args })),
        )
      : [],
  generator,
  questions,
  referee: (computer, code) => new BuddyReferee(computer, code),
};
