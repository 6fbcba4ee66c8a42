import { Rulebook } from '../../referee/rulebook';

export const rulebook = new Rulebook(
  'freelist',
  {
    boot: { part: 1, text: 'After boot the three counts describe exactly the ranges that were added.' },
    'run-is-free': { part: 2, text: 'An allocation is a run of that many free frames.' },
    'cut-at-an-end': {
      part: 2,
      text: 'A run is cut from one end of a fragment, so that at most one piece is left.',
    },
    'fail-only-when-no-fit': {
      part: 2,
      text: 'allocFrames returns null only when no fragment is large enough.',
    },
    'split-keeps-rest': {
      part: 2,
      text: 'What is left of the fragment stays free, and an empty fragment goes.',
    },
    'free-returns': { part: 3, text: 'A free makes exactly the frames of that run free again.' },
    coalesces: {
      part: 4,
      text: 'Free frames that touch are one fragment, at once; frames that do not touch never are.',
    },
    'bad-free': {
      part: 5,
      text: 'Freeing anything but an allocated run with its own length is a BUG() that changes nothing.',
    },
  },
  {
    'exact-fit-skipped': {
      name: 'A fragment that fits exactly is passed over',
      question:
        'The largest fragment has exactly this many frames. Is your comparison > where it should be >=?',
    },
    'one-side-only': {
      name: 'A run between two free fragments joins only one',
      question:
        'This run had a free neighbour below and another above. How many fragments should the three make, and what do your records say of each neighbour?',
    },
  },
);
