import { profile } from '../../machine/profiles';
import type { Exercise } from '../../referee/exercise';
import { SlabReferee } from './referee';
import { rulebook } from './rules';

export const exercise: Exercise = {
  rulebook,
  operations: {
    kmemCacheCreate: {
      params: ['bytes', 'count', ['normal', 'dma']],
      required: 2,
      show: (id: number) => `cache ${id}`,
    },
    kmemCacheAlloc: { params: ['block', 'gfp'] },
    kmemCacheFree: { params: ['block', 'address'] },
    kmemCacheShrink: { params: ['block'] },
  },
  smallMachines: [profile('toy')],
  referee: (computer, code, below) => new SlabReferee(computer, code, below),
};
