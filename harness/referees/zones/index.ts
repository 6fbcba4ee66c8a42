import { Computer } from '../../machine/computer';
import { profile } from '../../machine/profiles';
import type { MachineSpec } from '../../machine/spec';
import type { Call } from '../../scenario/scenario';
import type { Exercise, Operation } from '../../referee/exercise';
import { zoneName } from './queries';
import { KINDS } from './reclaimer';
import { ZonesReferee } from './referee';
import { highestUsable, protectedPart } from './room';
import { generator } from './generator';
import { questions } from './questions';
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
    gfpZone: { parts: [1], params: ['gfp'], show: zoneName },
    zonelist: {
      parts: [2],
      params: ['zone'],
      show: (list: number[]) => `[${list.map(zoneName).join(', ')}]`,
    },
    watermarkOk: { parts: [3], params: ['zone', 'order', 'count', 'zone'] },
    minWatermark: { parts: [3], params: ['zone', 'gfp'] },
    allocPages: { parts: [4, 5, 6, 7], allocates: true, params: ['gfp', 'order'], show: page },
    allocPage: { parts: [4, 5, 6, 7], allocates: true, params: ['gfp'], show: page },
    freePages: { parts: [4, 7], refusal: 'zones/frees', params: ['block', 'order'], required: 1 },
    pageAddress: { parts: [6], params: ['block'] },
    getFreePages: { parts: [6], allocates: true, params: ['gfp', 'order'], show: address },
    getFreePage: { parts: [6], allocates: true, params: ['gfp'], show: address },
    // What the rest of the kernel does
    setFree: { parts: [], params: ['zone', 'count'] },
    fragment: { parts: [], params: ['zone', 'order'] },
    reclaimable: { parts: [], params: ['zone', KINDS, 'count'] },
    kmap: { parts: [], params: ['block'] },
    kunmap: { parts: [], params: ['block'] },
  },
  smallMachines: [profile('toy')],
  helpers: questionsOf,
  generator,
  questions,
  referee: (computer, code, below) => new ZonesReferee(computer, code, below),
};
