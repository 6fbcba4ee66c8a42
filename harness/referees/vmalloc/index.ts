import { machineWith, profile } from '../../machine/profiles';
import type { Exercise } from '../../referee/exercise';
import { VmallocReferee } from './referee';
import { generator } from './generator';
import { questions } from './questions';
import { rulebook } from './rules';

export const exercise: Exercise = {
  rulebook,
  operations: {
    areaSize: { parts: [1], params: ['bytes'] },
    tableIndex: { parts: [1], params: ['offset', 'count'] },
    // The referee supplies the page.
    mapPage: { parts: [2, 6], refusal: 'vmalloc/no-overwrite', params: ['offset'] },
    vmallocToPage: { parts: [3], params: ['offset'], show: (pfn: number) => `Page(${pfn})` },
    vmalloc: { parts: [4, 6, 8], allocates: true, params: ['bytes'] },
    vfree: { parts: [5, 8], refusal: 'vmalloc/bad-free', params: ['address'] },
    kvmalloc: { parts: [7], allocates: true, params: ['bytes', 'gfp'] },
    kvfree: { parts: [7], refusal: 'vmalloc/bad-free', params: ['address'] },
    // What the rest of the kernel does
    movePage: {
      parts: [],
      params: ['offset'],
      show: (pfn: number) => `the kernel points its entry at frame ${pfn}`,
    },
    fragment: { parts: [], params: ['order'] },
  },
  smallMachines: [
    profile('toy'),
    { ...profile('toy'), window: [0, 4] },
    { ...machineWith([8, 72]), window: [0, 16] },
  ],
  helpers({ op, args: [first] }) {
    if (op === 'areaSize' || op === 'tableIndex') return [];
    const indexes = [0, 1, 2, 3].map((level) => ({
      op: 'tableIndex',
      args: [op === 'mapPage' ? first : 0, level],
    }));
    return op.endsWith('alloc') ? [{ op: 'areaSize', args: [first] }, ...indexes] : indexes;
  },
  generator,
  questions,
  referee: (computer, code, below) => new VmallocReferee(computer, code, below),
};
