import { Rulebook } from '../../referee/rulebook';

export const rulebook = new Rulebook(
  'buddy',
  {
    'order-for-size': { part: 1, text: 'The order is that of the smallest block that holds the size.' },
    'buddy-number': {
      part: 2,
      text: 'A block and its buddy are the two halves of one aligned block of the next order.',
    },
    'merged-number': { part: 2, text: 'A merged block starts where the lower of its halves does.' },
    boot: {
      part: 3,
      text: 'After boot, every usable frame and no other lies in the largest aligned free block that fits.',
    },
    counts: {
      part: 3,
      text: 'freeBlockCounts gives the number of free blocks of each order from 0 to MAX_PAGE_ORDER.',
    },
    'block-is-free': {
      part: 4,
      text: 'An allocated block is aligned to its size and made of free frames of the zone asked for.',
    },
    'smallest-fit': {
      part: 4,
      text: 'A block is cut from a free block of the smallest order that is large enough.',
    },
    'fail-only-when-empty': {
      part: 4,
      text: 'allocBlock returns null only when the zone has no free block that is large enough.',
    },
    'split-keeps-rest': {
      part: 4,
      text: 'After a split, all that was not handed out is free, as one block of each order passed.',
    },
    'free-returns': { part: 5, text: 'A free makes exactly the frames of that block free again.' },
    'merge-fully': { part: 5, text: 'Free buddies of the same order merge at once, as far as it goes.' },
    'merge-limits': {
      part: 5,
      text: 'Only two wholly free buddies of one zone merge, and never beyond MAX_PAGE_ORDER.',
    },
    'bad-free': {
      part: 6,
      text: 'Freeing anything but an allocated block with its own order is a BUG() that changes nothing.',
    },
  },
  {
    'strictly-greater': {
      name: 'A block that fits exactly is passed over',
      question: "The lecture's formula has > where Linux has >=. Does a block of exactly this size hold it?",
    },
    'rounds-down': {
      name: 'Rounding down',
      question: 'Where do the last bytes go, in a block of the order that you returned?',
    },
    'log-below-page': {
      name: 'A logarithm below one page',
      question: 'What is log2 of a fraction, and what is the smallest block that there is?',
    },
    'shift-wraps': {
      name: 'A 32-bit shift',
      question:
        'The same size divided by 65,536 gets the right order. What do << and >> do to a number above 2^31?',
    },
    'buddy-always-above': {
      name: 'The buddy taken to be the next block up',
      question: 'If this block is the upper half of its pair, on which side is the other half?',
    },
    'order-as-size': {
      name: 'The order used where the size was meant',
      question: 'How many frames lie between a block of this order and its buddy?',
    },
    'unaligned-boot': {
      name: 'Boot blocks chosen by size alone',
      question: 'A block of order n must start at a multiple of 2^n. Does each of yours?',
    },
    'ranges-not-joined': {
      name: 'Boot ranges that touch are left apart',
      question: 'Two ranges can meet. What do you already do when a block becomes free next to its buddy?',
    },
    'halves-dropped': {
      name: 'Free frames are lost in an allocation',
      question: 'Each step down an order leaves one half over. Where does each of them go?',
    },
    'merges-once': {
      name: 'Merging only once',
      question: 'Your first merge was right. Can the merged block have a free buddy too?',
    },
    'merged-start': {
      name: 'The merged block keeps the freed frame number',
      question: 'When the buddy is the lower half, where does the merged block start?',
    },
    'crosses-zone': {
      name: 'Merging across a zone boundary',
      question: 'Two frames can be buddies by number and lie in different zones. Do you compare their zones?',
    },
    'order-unchecked': {
      name: 'A free with the wrong order gets through',
      question: 'The frame is right but the order is not. What must the order be compared with, and how?',
    },
  },
);
