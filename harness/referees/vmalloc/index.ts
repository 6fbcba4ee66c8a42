import { machineWith, profile } from '../../machine/profiles';
import type { Exercise } from '../../referee/exercise';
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
    { ...machineWith([8, 72]), window: [0, 16] },
  ],
  suspects({ op, args: [first] }) {
    if (op === 'areaSize' || op === 'tableIndex') return [];
    const indexes = [0, 1, 2, 3].map((level) => ({
      op: 'tableIndex',
      args: [op === 'mapPage' ? first : 0, level],
    }));
    return op.endsWith('alloc') ? [{ op: 'areaSize', args: [first] }, ...indexes] : indexes;
  },
  referee: (computer, code, below) => new VmallocReferee(computer, code, below),
};
