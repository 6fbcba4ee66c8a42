import { Rulebook } from '../../referee/rulebook';

export const rulebook = new Rulebook(
  'zones',
  {
    'gfp-zone': { part: 1, text: 'gfpZone gives the highest configured zone that the mask allows.' },
    'two-zone-flags': {
      part: 1,
      text: 'A mask with two of the DMA, DMA32 and HIGHMEM flags is a BUG() that changes nothing.',
    },
    zonelist: {
      part: 2,
      text: 'The zonelist runs from the highest allowed zone down, through every zone that has memory.',
    },
    'watermark-test': {
      part: 3,
      text: 'A zone passes when the mark plus its reserve would still be free after the allocation.',
    },
    'min-discount': {
      part: 3,
      text: 'Only __GFP_HIGH lowers the min mark: by half, and by a further quarter for a caller that cannot sleep.',
    },
    'one-block': {
      part: 4,
      text: 'A call keeps only the block that it returns, and that has the order asked for.',
    },
    'allowed-zone': {
      part: 4,
      text: 'Memory never comes from a zone above the highest that the mask allows.',
    },
    'keeps-reserves': {
      part: 4,
      text: "Memory comes only from a zone that passes at the caller's min mark, unless the caller has __GFP_MEMALLOC.",
    },
    'low-first': {
      part: 4,
      text: 'No zone goes below a mark while another allowed zone would pass at that mark.',
    },
    'highest-first': {
      part: 4,
      text: 'Within one pass, the first zone of the zonelist that has room is taken.',
    },
    'fail-only-when-full': { part: 4, text: 'A call returns null only when no allowed zone has room.' },
    frees: { part: 4, text: 'freePages gives back exactly that block; any other block or order is a BUG().' },
    kswapd: {
      part: 5,
      text: 'kswapd is woken exactly when the pass at low fails and the mask has __GFP_KSWAPD_RECLAIM.',
    },
    'no-sleep': { part: 5, text: 'Only a caller with __GFP_DIRECT_RECLAIM reclaims or kills.' },
    'reclaim-limits': {
      part: 5,
      text: "Reclaiming 'swap' needs __GFP_IO, and 'files' needs __GFP_IO and __GFP_FS.",
    },
    'reclaim-last': {
      part: 5,
      text: 'Nothing is reclaimed or killed while a zone has room, or for an order that cannot exist.',
    },
    'reclaim-before-failing': {
      part: 5,
      text: 'A caller that can sleep fails only when all that it may reclaim is gone.',
    },
    noretry: { part: 5, text: 'A __GFP_NORETRY caller reclaims one batch at most.' },
    nofail: {
      part: 5,
      text: 'A __GFP_NOFAIL caller that can sleep never gets null, and only it kills, once nothing is left to reclaim.',
    },
    'page-address': {
      part: 6,
      text: 'A low page has its linear address, and a highmem page its kmap address or null.',
    },
    'has-address': {
      part: 6,
      text: 'getFreePages allocates without __GFP_HIGHMEM and returns the address of the block.',
    },
    zeroed: { part: 6, text: 'With __GFP_ZERO, every byte of the block is zero.' },
    kunmap: { part: 6, text: 'Each kmap is undone before the call returns.' },
  },
  {
    'absent-zone': {
      name: 'A flag for a zone that the machine lacks',
      question: 'This machine does not configure that zone. Which zone serves such a caller instead?',
    },
    'movable-alone': {
      name: '__GFP_MOVABLE taken to be enough for ZONE_MOVABLE',
      question:
        'Movable memory may be high memory. Which other flag must a caller give before it can have any?',
    },
    'falls-back-upward': {
      name: 'A zone above the highest is on the list',
      question:
        'A caller asks for a low zone because it cannot reach higher memory. Which way can a fallback go?',
    },
    'lowest-first': {
      name: 'Starting at the lowest zone',
      question: 'Which memory is the scarcest, and who could not do without it?',
    },
    'ignores-reserve': {
      name: 'The low-memory reserve is left out',
      question:
        'This caller could have used a higher zone. What does a lower zone hold back from such callers?',
    },
    'nowait-as-atomic': {
      name: 'Not sleeping taken for high priority',
      question: 'GFP_NOWAIT and GFP_ATOMIC both cannot sleep. Which flag tells them apart?',
    },
    'one-pass': {
      name: 'One zone goes below its low mark before the next is used',
      question: 'How many times should the whole zonelist be walked, and with which mark each time?',
    },
    'no-retry': {
      name: 'Room that reclaim made is not used',
      question:
        'Reclaim freed enough. What should happen between one batch and the next step, and with which marks?',
    },
    'first-page-only': {
      name: 'Only the first page is cleared',
      question: 'The first 4096 bytes are zero. How many pages does a block of this order have?',
    },
    'highmem-passed-on': {
      name: '__GFP_HIGHMEM passed on by getFreePages',
      question: 'This function must return an address. What address does a highmem page have?',
    },
  },
);
