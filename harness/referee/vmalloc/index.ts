import { profile } from '../../machine/profiles';
import type { Exercise } from '../exercise';
import { VmallocReferee } from './referee';
import { rulebook } from './rules';

export const exercise: Exercise = {
  rulebook,
  operations: {
    areaSize: { params: ['bytes'] },
    tableIndex: { params: ['offset', 'count'] },
    // The referee supplies the page.
    mapPage: { params: ['offset'] },
    vmallocToPage: { params: ['offset'], show: (pfn: number) => `Page(${pfn})` },
    vmalloc: { params: ['bytes'] },
    vfree: { params: ['address'] },
    kvmalloc: { params: ['bytes', 'gfp'] },
    kvfree: { params: ['address'] },
    // What the rest of the kernel does
    fragment: { params: ['order'] },
  },
  smallMachines: [
    profile('toy'),
    { ...profile('toy'), window: [0, 4] },
    { ...profile('x86-64'), window: [0, 16] },
  ],
  referee: (computer, code, below) => new VmallocReferee(computer, code, below),
};
