import { profile } from '../../machine/profiles';
import type { Exercise } from '../../referee/exercise';
import { Rulebook } from '../../referee/rulebook';
import { BootReferee, type Sample } from './referee';

export const exercise: Exercise = {
  rulebook: new Rulebook<string, string>('boot', {}, {}),
  operations: {
    allocPages: { params: ['gfp', 'order'], show: (pfn: number) => `Page(${pfn})` },
    freePages: { params: ['block'] },
    kmalloc: { params: ['bytes', 'gfp'] },
    kfree: { params: ['address'] },
    vmalloc: { params: ['bytes'] },
    vfree: { params: ['address'] },
    pinEveryOtherFrame: { params: [] },
    // It also holds the buddy allocator's own counts against the ledger.
    sample: { params: [], show: ([pages, blocks]: Sample) => `${pages} pages in use, ${blocks} free blocks` },
  },
  smallMachines: [profile('toy')],
  probes: () => [{ op: 'sample', args: [] }],
  referee: (computer, code) => new BootReferee(computer, code),
};
