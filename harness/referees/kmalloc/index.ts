import { profile } from '../../machine/profiles';
import type { Exercise } from '../../referee/exercise';
import { KmallocReferee } from './referee';
import { generator } from './generator';
import { questions } from './questions';
import { rulebook } from './rules';

export const exercise: Exercise = {
  rulebook,
  operations: {
    sizeClass: { parts: [1], params: ['bytes'] },
    kmalloc: { parts: [2, 3, 5, 6, 7, 8], allocates: true, params: ['bytes', 'gfp'] },
    kzalloc: { parts: [7], allocates: true, params: ['bytes', 'gfp'] },
    ksize: { parts: [4, 5], params: ['address'] },
    kfree: { parts: [4, 5, 8], refusal: 'kmalloc/bad-free', params: ['address'] },
  },
  smallMachines: [profile('toy')],
  helpers: ({ op, args: [size] }) => (op.endsWith('alloc') ? [{ op: 'sizeClass', args: [size] }] : []),
  generator,
  questions,
  referee: (computer, code, below) => new KmallocReferee(computer, code, below),
};
