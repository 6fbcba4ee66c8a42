import { profile } from '../../machine/profiles';
import type { Exercise, Operation } from '../../referee/exercise';
import { FaultsReferee, OUTCOMES } from './referee';
import { generator } from './generator';
import { questions } from './questions';
import { rulebook } from './rules';

/** The program touches an address. If the MMU refuses, the referee calls handleFault. */
const access: Operation = {
  parts: [2, 3, 6, 7],
  params: ['address'],
  show: (outcome: number) => OUTCOMES[outcome],
};

export const exercise: Exercise = {
  rulebook,
  operations: {
    mmap: { parts: [1, 7], params: ['address', 'bytes', ['readonly', 'writable']] },
    read: access,
    write: access,
    munmap: { parts: [4, 5], params: ['address', 'bytes'] },
  },
  smallMachines: [profile('toy')],
  generator,
  questions,
  scaleDown: (call) =>
    call.op === 'mmap' ? { ...call, args: call.args.with(1, Math.min(Number(call.args[1]), 2 ** 22)) } : call,
  referee: (computer, code) => new FaultsReferee(computer, code),
};
