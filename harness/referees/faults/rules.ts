import { Rulebook } from '../../referee/rulebook';

export const rulebook = new Rulebook(
  'faults',
  {
    reserves: {
      part: 1,
      text: 'mmap succeeds exactly when the range starts on a page, is not empty and overlaps no reserved page.',
    },
    lazy: { part: 1, text: 'Memory is taken and mapped only for a page that has been touched.' },
    'first-touch': {
      part: 2,
      text: 'An allowed access to a reserved page maps that page to a new frame of its own, and nothing else changes.',
    },
    tables: {
      part: 2,
      text: 'Every table is a cleared page of low memory that you hold, and is linked in once, with flags that its level allows.',
    },
    'user-frame': {
      part: 2,
      chargedIn: [2],
      text: 'Pages are asked for one at a time with all of GFP_KERNEL; the frame also has __GFP_HIGHMEM, and is all zeros.',
    },
    permissions: {
      part: 3,
      chargedIn: [3],
      text: 'A page is open to user space, is not executable, and is writable exactly when its range is.',
    },
    segv: {
      part: 3,
      text: "An access outside every range, or a write to a read-only one, is 'segv' and changes nothing.",
    },
    unmaps: { part: 4, text: 'munmap unmaps exactly the pages of the range, and gives their frames back.' },
    tlb: {
      part: 4,
      chargedIn: [4],
      text: 'When munmap returns, the TLB holds no translation for the range.',
    },
    'frees-last': {
      part: 4,
      edition: 2,
      chargedIn: [4],
      text: 'A frame is freed only after its entry has been cleared and its translation flushed.',
    },
    'splits-ranges': {
      part: 5,
      text: 'After munmap its pages are not reserved, and every other page is reserved as before.',
    },
    oom: {
      part: 6,
      text: "A fault is 'oom' only when allocPage refuses, and then leaves no mapping or frame behind.",
    },
  },
  {
    'table-not-cleared': {
      name: 'A new table is not cleared, or not all of it',
      question: 'What is in a frame when allocPage hands it to you, and how does the MMU read that?',
    },
    'user-bit-on-leaf-only': {
      name: '_PAGE_USER is missing from an upper entry',
      question: 'The MMU grants only what every level of the walk grants. What do your upper entries grant?',
    },
  },
);
