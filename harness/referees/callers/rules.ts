import { Rulebook } from '../../referee/rulebook';

export const rulebook = new Rulebook(
  'callers',
  {
    buffer: {
      part: 1,
      text: 'A routine returns null, or memory that it has just allocated and that is large enough.',
    },
    'no-sleep': { part: 1, text: 'Nothing sleeps in an interrupt handler or under a spinlock.' },
    reserves: {
      part: 1,
      text: 'Only the interrupt handler uses the emergency reserve, and nobody takes the very last pages.',
    },
    succeeds: { part: 1, text: 'A routine fails only when no safe request would have been served.' },
    'no-kill': { part: 1, text: 'A routine that can report failure has no process killed for its sake.' },
    'no-leak': { part: 1, text: 'A routine keeps only what it returns, and a free gives back exactly that.' },
    'no-deadlock': {
      part: 2,
      text: 'Reclaim never calls back into a layer that is waiting for this allocation.',
    },
    'device-reach': {
      part: 3,
      text: 'A buffer for a device is physically contiguous, and all of it lies at addresses that the device can form.',
    },
    'large-table': {
      part: 4,
      text: 'A table is allocated however large it is and however fragmented memory is.',
    },
    'no-stale-data': {
      part: 5,
      text: 'Every byte of a page for a user process is zero, and each kmap is undone.',
    },
    'has-address': {
      part: 5,
      text: 'A page that the kernel shares with a process has a permanent kernel address.',
    },
    undoes: {
      part: 6,
      text: 'A set-up that fails gives back all that it took, and closing gives back all that opening took.',
    },
  },
  {},
);
