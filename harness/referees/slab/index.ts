import { profile } from '../../machine/profiles';
import type { Exercise } from '../../referee/exercise';
import { SlabReferee } from './referee';
import { generator } from './generator';
import { questions } from './questions';
import { rulebook } from './rules';

export const exercise: Exercise = {
  rulebook,
  operations: {
    kmemCacheCreate: {
      parts: [],
      allocates: true,
      params: ['bytes', 'count', ['normal', 'dma']],
      required: 2,
      show: (id: number) => `cache ${id}`,
    },
    kmemCacheAlloc: { parts: [1, 2, 6, 7], allocates: true, params: ['block', 'gfp'] },
    kmemCacheFree: { parts: [3, 5, 7], refusal: 'slab/bad-free', params: ['block', 'address'] },
    kmemCacheShrink: { parts: [4], params: ['block'] },
  },
  smallMachines: [profile('toy')],
  generator,
  questions,
  referee: (computer, code, below) => new SlabReferee(computer, code, below),
};
