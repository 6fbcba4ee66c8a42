import { Rulebook } from '../../referee/rulebook';

export const rulebook = new Rulebook(
  'slab',
  {
    'cache-id': {
      part: 1,
      text: 'kmemCacheCreate returns a number that no other cache has, and takes no memory yet.',
    },
    'in-slab': { part: 1, text: 'An object lies wholly inside a slab of its own cache.' },
    aligned: { part: 1, text: "An object's address is a multiple of its cache's alignment." },
    'no-overlap': { part: 1, text: 'An object overlaps no live object.' },
    'slab-size': {
      part: 2,
      text: 'A slab is one block of order 3 or less, and is full only when it holds at least half of what could fit.',
    },
    'partial-first': {
      part: 2,
      text: 'A new slab is taken only when every slab of the cache is full, and one at most in a call.',
    },
    'fail-only-when-refused': { part: 2, text: 'kmemCacheAlloc returns null only when allocPages refuses.' },
    reuses: { part: 3, text: 'A freed object makes room in its slab at once, even if the slab was full.' },
    'live-stays': { part: 3, text: 'A live object is never written to, and its slab is never given back.' },
    'few-empty': { part: 4, chargedIn: [4], text: 'A cache keeps at most 4 empty slabs.' },
    shrinks: {
      part: 4,
      text: 'kmemCacheShrink gives back every empty slab of the cache, and returns how many pages that was.',
    },
    'bad-free': {
      part: 5,
      text: 'Freeing anything but a live object of that cache is a BUG() that changes nothing.',
    },
    flags: {
      part: 6,
      text: "allocPages gets the caller's mask without its zone flags, and __GFP_DMA exactly for a DMA cache.",
    },
  },
  {
    'full-forgotten': {
      name: 'A full slab is forgotten',
      question:
        'That slab was full until one of its objects was freed. How does your next allocation find it?',
    },
    'tail-object': {
      name: 'The last object hangs over the end',
      question:
        'The size of the slab is no multiple of the size of an object. Which way should the count be rounded?',
    },
  },
);
