import { Rulebook } from '../../referee/rulebook';

export const rulebook = new Rulebook(
  'vmalloc',
  {
    'area-size': { part: 1, text: 'An area takes the size rounded up to whole pages, and one guard page.' },
    'table-index': {
      part: 1,
      text: "A level's index is the address bits from its shift upward, as many as its table needs.",
    },
    tables: {
      part: 2,
      text: 'Every table is a cleared page of low memory that you hold, and is linked in once, with flags that its level allows.',
    },
    'maps-page': {
      part: 2,
      text: 'After mapPage the MMU sends that page to that frame, and no other translation has changed.',
    },
    permissions: {
      part: 2,
      chargedIn: [2, 4],
      text: 'A mapped page is writable, not executable, and closed to user space.',
    },
    'no-overwrite': {
      part: 2,
      text: 'Mapping a page that is already mapped is a BUG() that changes nothing.',
    },
    'to-page': {
      part: 3,
      text: 'vmallocToPage gives the frame that the tables lead to, or null if they lead to none.',
    },
    area: {
      part: 4,
      text: "An area starts on a page, and lies with its guard page inside the window and clear of every other area's.",
    },
    backed: {
      part: 4,
      text: 'Each page of an area is mapped to a frame of its own until the area is freed.',
    },
    guard: {
      part: 4,
      text: 'Nothing but the pages of live areas is mapped: not a guard page, and nothing beyond.',
    },
    'single-frames': {
      part: 4,
      chargedIn: [4],
      text: 'Frames are asked for one at a time with GFP_KERNEL, and with __GFP_HIGHMEM unless they are tables.',
    },
    'size-limits': {
      part: 4,
      text: 'For size 0, or more pages than the machine has, the answer is null and nothing is asked for.',
    },
    'fail-only-when-full': {
      part: 4,
      text: 'Any other call fails only when a layer below refuses, or no gap in the window fits.',
    },
    'no-leak': {
      part: 4,
      text: 'Every frame that you hold backs a live area or is a table that the root leads to.',
    },
    unmaps: { part: 5, text: 'After vfree no page of the area is mapped.' },
    frees: { part: 5, text: "vfree gives back the area's frames and whatever it took from kmalloc." },
    tlb: { part: 5, chargedIn: [5], text: 'When vfree returns, the TLB holds no translation for the area.' },
    'frees-last': {
      part: 5,
      edition: 2,
      chargedIn: [5],
      text: 'A frame is freed only after its entry has been cleared and its translation flushed.',
    },
    reuses: { part: 5, text: 'The addresses of a freed area can be used again at once.' },
    'bad-free': {
      part: 5,
      text: 'vfree ignores null; any other address but the start of a live area is a BUG() that changes nothing.',
    },
    rollback: {
      part: 6,
      text: 'A call that fails leaves no mapping, frame, kmalloc block or reserved address behind.',
    },
    'kmalloc-first': {
      part: 7,
      text: "kvmalloc first asks kmalloc with the caller's mask, adding __GFP_NORETRY when it could fall back.",
    },
    'falls-back': {
      part: 7,
      text: 'kvmalloc turns to vmalloc exactly when kmalloc fails, the size is above one page and the mask has all of GFP_KERNEL.',
    },
    kvfree: { part: 7, text: 'kvfree gives a block back to whichever allocator its address belongs to.' },
  },
  {
    'no-guard': {
      name: 'No room is left for the guard page',
      question: 'What should a write just past the end of an area run into?',
    },
    'table-not-cleared': {
      name: 'A new table is not cleared, or not all of it',
      question: 'What is in a frame when allocPage hands it to you, and how does the MMU read that?',
    },
    'guard-mapped': {
      name: 'The guard page is mapped',
      question: 'The guard page takes addresses. Does it need a frame?',
    },
    contiguous: {
      name: 'One contiguous block for the whole area',
      question: 'The page tables make the addresses contiguous. Do the frames have to be?',
    },
    'stale-tlb': {
      name: 'No flush covers this page after its entry is cleared',
      question:
        'The processor may cache any present entry at any moment. When is it safe to flush, and which pages?',
    },
    'range-kept': {
      name: 'A failed call keeps its addresses',
      question: 'An earlier call failed after it had chosen a range. Who gave that range back?',
    },
  },
);
