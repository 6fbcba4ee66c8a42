import { Computer } from '../../machine/computer';
import { profile } from '../../machine/profiles';
import type { MachineSpec } from '../../machine/spec';
import type { Call } from '../../scenario/scenario';
import type { Exercise, Operation } from '../../referee/exercise';
import { zoneName } from './queries';
import { KINDS } from './reclaimer';
import { ZonesReferee } from './referee';
import { highestUsable, protectedPart } from './room';
import { rulebook } from './rules';

const page = (pfn: number): string => `Page(${pfn})`;
const address: Operation['show'] = (pfn: number) => `the address of frame ${pfn}`;

/** The questions that an allocation has to ask on its way. */
function questionsOf({ op, args }: Call, machine: MachineSpec): Call[] {
  if (!/^(alloc|getFree)/.test(op)) return [];
  const [gfp, order = 0] = args as number[];
  const computer = new Computer(machine);
  const highest = highestUsable(computer, gfp);
  const perZone = computer.layout.zones.flatMap(({ type, low, min }) => [
    { op: 'minWatermark', args: [type, gfp] },
    ...[low, protectedPart(min, gfp)].map((mark) => ({
      op: 'watermarkOk',
      args: [type, order, mark, highest],
    })),
  ]);
  return [{ op: 'gfpZone', args: [gfp] }, { op: 'zonelist', args: [highest] }, ...perZone];
}

export const exercise: Exercise = {
  rulebook,
  operations: {
    gfpZone: { params: ['gfp'], show: zoneName },
    zonelist: { params: ['zone'], show: (list: number[]) => `[${list.map(zoneName).join(', ')}]` },
    watermarkOk: { params: ['zone', 'order', 'count', 'zone'] },
    minWatermark: { params: ['zone', 'gfp'] },
    allocPages: { params: ['gfp', 'order'], show: page },
    allocPage: { params: ['gfp'], show: page },
    freePages: { params: ['block', 'order'], required: 1 },
    pageAddress: { params: ['block'] },
    getFreePages: { params: ['gfp', 'order'], show: address },
    getFreePage: { params: ['gfp'], show: address },
    // What the rest of the kernel does
    setFree: { params: ['zone', 'count'] },
    fragment: { params: ['zone', 'order'] },
    reclaimable: { params: ['zone', KINDS, 'count'] },
    kmap: { params: ['block'] },
    kunmap: { params: ['block'] },
  },
  smallMachines: [profile('toy')],
  suspects: questionsOf,
  referee: (computer, code, below) => new ZonesReferee(computer, code, below),
};
