import { profile } from '../../machine/profiles';
import type { Exercise } from '../../referee/exercise';
import { KmallocReferee } from './referee';
import { rulebook } from './rules';

export const exercise: Exercise = {
  rulebook,
  operations: {
    sizeClass: { params: ['bytes'] },
    kmalloc: { params: ['bytes', 'gfp'] },
    kzalloc: { params: ['bytes', 'gfp'] },
    ksize: { params: ['address'] },
    kfree: { params: ['address'] },
  },
  smallMachines: [profile('toy')],
  suspects: ({ op, args: [size] }) => (op.endsWith('alloc') ? [{ op: 'sizeClass', args: [size] }] : []),
  referee: (computer, code, below) => new KmallocReferee(computer, code, below),
};
