import { profile } from '../../machine/profiles';
import type { Exercise, Operation } from '../exercise';
import { zoneName } from './queries';
import { KINDS } from './reclaimer';
import { ZonesReferee } from './referee';
import { rulebook } from './rules';

const page = (pfn: number): string => `Page(${pfn})`;
const address: Operation['show'] = (pfn: number) => `the address of frame ${pfn}`;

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
  referee: (computer, code, below) => new ZonesReferee(computer, code, below),
};
