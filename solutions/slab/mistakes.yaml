- name: Gives every cache the same number
  rule: slab/cache-id
  edits:
    - find: return caches.length - 1;
      replace: return 0;

- name: Takes a first slab when the cache is made
  rule: slab/cache-id
  edits:
    - find: "} from 'kmemlab/kernel';"
      replace: GFP_KERNEL } from 'kmemlab/kernel';
    - find: return caches.length - 1;
      replace: |
        const first = newSlab(caches[caches.length - 1], GFP_KERNEL);
        if (first !== null) caches[caches.length - 1].empty.push(first);
        return caches.length - 1;

- name: Rounds the number of objects up, so the last sticks out
  rule: slab/in-slab
  edits:
    - find: Math.floor((PAGE_SIZE << order) / stride)
      replace: Math.ceil((PAGE_SIZE << order) / stride)

- name: Aligns every cache to 8 bytes only
  rule: slab/aligned
  edits:
    - find: Math.ceil(objectSize / align) * align
      replace: Math.ceil(objectSize / 8) * 8

- name: Rounds the size down to the alignment
  rule: slab/no-overlap
  edits:
    - find: Math.ceil(objectSize / align) * align
      replace: Math.max(align, objectSize & ~(align - 1))

- name: Works out object addresses as numbers
  rule: slab/no-overlap
  edits:
    - find: base + BigInt(i * cache.stride)
      replace: BigInt(Number(base) + i * cache.stride)

- name: Hands out an object without taking it off the list
  rule: slab/no-overlap
  edits:
    - find: slab.free.pop()
      replace: slab.free[0]

- name: Lets slabs grow to order 4
  rule: slab/slab-size
  edits:
    - find: const MAX_ORDER = 3;
      replace: const MAX_ORDER = 4;
    - find: const WANTED_OBJECTS = 4;
      replace: const WANTED_OBJECTS = 8;

- name: Carves only the first page of a larger slab
  rule: slab/slab-size
  edits:
    - find: Math.floor((PAGE_SIZE << order) / stride)
      replace: Math.max(1, Math.floor(PAGE_SIZE / stride))

- name: Takes a new slab although it keeps an empty one
  rule: slab/partial-first
  edits:
    - find: partial ?? cache.empty.pop() ?? newSlab
      replace: partial ?? newSlab

- name: Gives up for good after one refusal
  rule: slab/fail-only-when-refused
  edits:
    - find: const page = allocPages(
      replace: |
        if (cache.exhausted) return null;
        const page = allocPages(
    - find: if (page === null) return null;
      replace: |
        cache.exhausted = page === null;
        if (page === null) return null;

- name: Assumes that allocPages succeeds
  rule: code/no-throw
  edits:
    - find: if (page === null) return null;
      replace: ''

- name: Does not list a full slab again after a free
  rule: slab/reuses
  edits:
    - find: cache.partial.add(slab); return;
      replace: return;

- name: Counts a slab as empty with one object still live
  rule: slab/live-stays
  edits:
    - find: slab.free.length < cache.capacity
      replace: slab.free.length < cache.capacity - 1

- name: Keeps every empty slab
  rule: slab/few-empty
  edits:
    - find: const EMPTY_SLABS_KEPT = 1;
      replace: const EMPTY_SLABS_KEPT = Infinity;

- name: Counts slabs instead of pages when it shrinks
  rule: slab/shrinks
  edits:
    - find: slabs.length * 2 ** cache.order
      replace: slabs.length

- name: Forgets the empty slabs without freeing them
  rule: slab/shrinks
  edits:
    - find: for (const slab of slabs) freePages(slab.page, cache.order);
      replace: ''

- name: Keeps a freed object as live, so a second free passes
  rule: slab/bad-free
  edits:
    - find: cache.live.delete(address);
      replace: ''

- name: Shares one record of live objects among all caches
  rule: slab/bad-free
  edits:
    - find: 'const caches: Cache[] = [];'
      replace: |
        const caches: Cache[] = [];
        const live = new Map<VirtAddr, Slab>();
    - find: 'live: new Map()'
      replace: live

- name: Passes the caller's zone flags on
  rule: slab/flags
  edits:
    - find: (gfp & ~GFP_ZONEMASK)
      replace: gfp

- name: Asks with GFP_KERNEL whatever the caller allows
  rule: slab/flags
  edits:
    - find: "} from 'kmemlab/kernel';"
      replace: GFP_KERNEL } from 'kmemlab/kernel';
    - find: (gfp & ~GFP_ZONEMASK)
      replace: GFP_KERNEL

- name: Searches all live objects for the one to free
  rule: code/growth
  edits:
    - find: cache.live.get(address) ??
      replace: '[...cache.live].find(([live]) => live === address)?.[1] ??'

- name: Counts the objects of a slab without their padding
  rule: slab/in-slab
  edits:
    - find: 'Math.floor((PAGE_SIZE << order) / stride)'
      replace: 'Math.floor((PAGE_SIZE << order) / objectSize)'
    - find: 'base + BigInt(i * cache.stride))'
      replace: 'base + BigInt(i * cache.stride)).reverse()'
