import { profile } from '../../machine/profiles';
import type { Exercise, Operation } from '../../referee/exercise';
import { FaultsReferee, OUTCOMES } from './referee';
import { rulebook } from './rules';

/** The program touches an address. If the MMU refuses, the referee calls handleFault. */
const access: Operation = { params: ['address'], show: (outcome: number) => OUTCOMES[outcome] };

export const exercise: Exercise = {
  rulebook,
  operations: {
    mmap: { params: ['address', 'bytes', ['readonly', 'writable']] },
    read: access,
    write: access,
    munmap: { params: ['address', 'bytes'] },
  },
  smallMachines: [profile('toy')],
  referee: (computer, code) => new FaultsReferee(computer, code),
};
