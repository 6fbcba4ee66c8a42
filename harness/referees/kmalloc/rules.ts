import { Rulebook } from '../../referee/rulebook';

export const rulebook = new Rulebook(
  'kmalloc',
  {
    'size-class': {
      part: 1,
      text: "A size's class is the smallest of the machine's that holds it, or null if none does.",
    },
    'small-from-cache': {
      part: 2,
      chargedIn: [2],
      text: "Up to KMALLOC_MAX_CACHE_SIZE, a block is one object from the cache of the size's class.",
    },
    'one-block': {
      part: 2,
      text: 'A call keeps only the block that it returns, and returns its first byte.',
    },
    'fail-only-when-refused': {
      part: 2,
      text: 'A size that is allowed gets null only when the layer below refuses.',
    },
    'large-from-pages': {
      part: 3,
      chargedIn: [3],
      text: 'Above KMALLOC_MAX_CACHE_SIZE, a block is the smallest block of pages that holds the size.',
    },
    maximum: {
      part: 3,
      text: 'Above KMALLOC_MAX_SIZE the answer is null, and the layers below are not asked.',
    },
    ksize: { part: 4, text: 'ksize gives the full size of the object or of the block of pages.' },
    frees: { part: 4, text: 'kfree gives exactly that block back to where it came from.' },
    'bad-free': {
      part: 4,
      text: 'kfree of anything but the start of a live block is a BUG() that changes nothing.',
    },
    'zero-size': {
      part: 5,
      text: 'Size 0 gets ZERO_SIZE_PTR; for that and for null, kfree does nothing and ksize is 0.',
    },
    dma: {
      part: 6,
      chargedIn: [6],
      text: 'Memory comes from a DMA cache, or from DMA pages, exactly when the mask has __GFP_DMA.',
    },
    'passes-flags': {
      part: 6,
      text: "The layers below get the caller's mask, less __GFP_HIGHMEM and __GFP_DMA32.",
    },
    zeroed: { part: 7, text: 'With __GFP_ZERO, and from kzalloc, all ksize bytes of the block are zero.' },
  },
  {
    'exact-fit-skipped': {
      name: 'An exact fit goes one step up',
      question:
        'One byte less gets the right answer. Is your comparison < where it should be <=, or the other way round?',
    },
    'powers-of-two': {
      name: 'Size classes taken to be powers of two',
      question: 'Look at machine.sizeClasses. Is every entry a power of two?',
    },
    'pages-as-order': {
      name: 'The page count used as the order',
      question: 'allocPages takes an order. How many pages does a block of that order have?',
    },
    'highmem-passed-on': {
      name: '__GFP_HIGHMEM passed on',
      question: 'kmalloc returns an address in the linear map. Does a highmem page have one?',
    },
    'slack-not-zeroed': {
      name: 'Only the requested bytes are cleared',
      question: 'The caller may ask ksize and then use all of the block. What is in the rest of it?',
    },
    'interior-pointer': {
      name: 'An address judged by its page alone',
      question:
        'This address lies in the first page of a live block. Is it the address that kmalloc returned?',
    },
  },
);
