import { machineWith, profile } from '../../machine/profiles';
import { zoneType } from '../../machine/spec';
import type { Exercise } from '../../referee/exercise';
import { BuddyReferee } from './referee';
import { rulebook } from './rules';

const frame = (pfn: number): string => `frame ${pfn}`;

export const exercise: Exercise = {
  rulebook,
  operations: {
    orderForSize: { params: ['bytes'], show: (order: number) => `order ${order}` },
    buddyOf: { params: ['pfn', 'order'], show: frame },
    mergedPfn: { params: ['pfn', 'order'], show: frame },
    allocBlock: { params: ['zone', 'order'], show: frame },
    freeBlock: { params: ['block', 'order'], required: 1 },
    freeBlockCounts: { params: ['zone'] },
  },
  smallMachines: [machineWith([8, 16]), machineWith([0, 8]), machineWith([32, 64]), profile('toy')],
  probes: ({ machine, calls }) =>
    calls.some(({ op }) => op === 'allocBlock' || op.startsWith('free'))
      ? machine.zones.map(({ name }) => ({ op: 'freeBlockCounts', args: [zoneType(name)] }))
      : [],
  suspects: ({ op }) =>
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
  referee: (computer, code) => new BuddyReferee(computer, code),
};
