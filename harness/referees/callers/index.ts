import { profile } from '../../machine/profiles';
import type { Exercise, Operation } from '../../referee/exercise';
import { generator } from './generator';
import { LEVELS } from './memory';
import { CallersReferee } from './referee';
import { questions } from './questions';
import { rulebook } from './rules';

const buffer = (part: number): Operation => ({ parts: [part], allocates: true, params: ['bytes'] });
const page: Operation = { parts: [5], params: [], show: (pfn: number) => `Page(${pfn})` };

export const exercise: Exercise = {
  rulebook,
  operations: {
    packetBuffer: buffer(1),
    sampleBuffer: buffer(1),
    writebackBuffer: buffer(2),
    requestBuffer: buffer(2),
    deviceBuffer: { ...buffer(3), params: ['bytes', 'count'] },
    allocTable: buffer(4),
    // The referee supplies the size.
    freeBuffer: { parts: [1, 2], params: ['address'] },
    freeDeviceBuffer: { parts: [3], params: ['address'] },
    freeTable: { parts: [4], params: ['address'] },
    userPage: page,
    sharedPage: page,
    openDevice: { parts: [6], params: ['count'] },
    closeDevice: { parts: [6], params: [] },
    // What the rest of the kernel does
    memory: { parts: [], params: [LEVELS] },
    fragment: { parts: [], params: ['order'] },
  },
  smallMachines: [profile('x86-64'), profile('i386-pae')],
  generator,
  questions,
  referee: (computer, code) => new CallersReferee(computer, code),
};
