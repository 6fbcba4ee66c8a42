import { profile } from '../../machine/profiles';
import { counted } from '../../referee/counted';
import type { Exercise } from '../../referee/exercise';
import type { Generator } from '../../referee/moves';
import { Rulebook } from '../../referee/rulebook';
import { BootReferee, type Sample } from './referee';

/** Each layer's own checks generate its calls, so all that is here is the audit. */
const generator: Generator<BootReferee> = {
  situations: {},
  recognise: () => () => [],
  machines: [],
  moves: [],
  effort: { 1: 0 },
  audit({ books, call, refer }) {
    for (const address of [...(books.stack.vmalloc?.window.areas.keys() ?? [])])
      call('vfree', refer(address));
    for (const address of [...books.sizes.keys()]) call('kfree', refer(address));
    for (const pfn of [...books.orders.keys()]) call('freePages', refer(pfn));
    call('sample');
  },
};

export const exercise: Exercise = {
  rulebook: new Rulebook<string, string>('boot', {}, {}),
  operations: {
    allocPages: { allocates: true, params: ['gfp', 'order'], show: (pfn: number) => `Page(${pfn})` },
    freePages: { params: ['block'] },
    kmalloc: { allocates: true, params: ['bytes', 'gfp'] },
    kfree: { params: ['address'] },
    vmalloc: { allocates: true, params: ['bytes'] },
    vfree: { params: ['address'] },
    pinEveryOtherFrame: { params: [] },
    // It also holds the buddy allocator's own counts against the ledger.
    sample: {
      params: [],
      show: ([pages, blocks]: Sample) => `${counted(pages, 'page')} in use, ${blocks} free blocks`,
    },
  },
  smallMachines: [profile('toy')],
  probes: () => [{ op: 'sample', args: [] }],
  generator,
  referee: (computer, code) => new BootReferee(computer, code),
};
