- name: Moves a size that equals a class up to the next
  rule: kmalloc/size-class
  edits:
    - find: size <= objectSize
      replace: size < objectSize

- name: Rounds to a power of two instead of the machine's classes
  rule: kmalloc/size-class
  edits:
    - find: for (const objectSize of machine.sizeClasses)
      replace: for (let objectSize = 8; objectSize <= 8192; objectSize *= 2)

- name: Hard-codes the classes of Linux
  rule: kmalloc/size-class
  edits:
    - find: of machine.sizeClasses
      replace: of [8, 16, 32, 64, 96, 128, 192, 256, 512, 1024, 2048, 4096, 8192]

- name: Answers undefined when no class fits
  rule: code/return-type
  edits:
    - find: for (const objectSize of machine.sizeClasses) if (size <= objectSize) return objectSize; return null;
      replace: return machine.sizeClasses.find((objectSize) => size <= objectSize);

- name: Asks for the cache of the size instead of its class
  rule: code/no-false-bug
  edits:
    - find: allocSmall(objectSize, usable)
      replace: allocSmall(size, usable)

- name: Serves exactly 8192 bytes from pages
  rule: kmalloc/small-from-cache
  edits:
    - find: return objectSize === null ?
      replace: return objectSize === null || size >= 8192 ?

- name: Takes one object to test for failure and returns another
  rule: kmalloc/one-block
  edits:
    - find: const address = kmemCacheAlloc(cache, gfp);
      replace: |
        if (kmemCacheAlloc(cache, gfp) === null) return null;
        const address = kmemCacheAlloc(cache, gfp);

- name: Refuses exactly KMALLOC_MAX_SIZE
  rule: kmalloc/fail-only-when-refused
  edits:
    - find: size > KMALLOC_MAX_SIZE
      replace: size >= KMALLOC_MAX_SIZE

- name: Doubles a large block that fits exactly
  rule: kmalloc/large-from-pages
  edits:
    - find: '2 ** order < size'
      replace: '2 ** order <= size'

- name: Drops the last partial page of a large size
  rule: kmalloc/large-from-pages
  edits:
    - find: PAGE_SIZE * 2 ** order < size
      replace: '2 ** order < size >> 12'

- name: Assumes that allocPages succeeds
  rule: code/no-throw
  edits:
    - find: if (page === null) return null;
      replace: ''

- name: Leaves the limit to the page allocator
  rule: kmalloc/maximum
  edits:
    - find: if (size > KMALLOC_MAX_SIZE) return null;
      replace: ''

- name: Tests the limit with a 32-bit shift
  rule: kmalloc/maximum
  edits:
    - find: size > KMALLOC_MAX_SIZE
      replace: (size - 1) >> 22 > 0

- name: Reports the size that was asked for
  rule: kmalloc/ksize
  edits:
    - find: export function kmalloc(
      replace: |
        const asked = new Map<VirtAddr | null, number>();

        export function kmalloc(
    - find: 'return objectSize === null ? allocLarge(size, usable) : allocSmall(objectSize, usable);'
      replace: |
        const address = objectSize === null ? allocLarge(size, usable) : allocSmall(objectSize, usable);
        asked.set(address, size);
        return address;
    - find: ': cache.objectSize;'
      replace: ': asked.get(address);'

- name: Multiplies by the order in ksize
  rule: kmalloc/ksize
  edits:
    - find: PAGE_SIZE * 2 ** orderAt(address)
      replace: PAGE_SIZE * orderAt(address)

- name: Never gives a large block's pages back
  rule: kmalloc/frees
  edits:
    - find: freePages(virtToPage(address), order);
      replace: ''

- name: Frees a DMA object to the ordinary cache
  rule: code/no-false-bug
  edits:
    - find: kmemCacheFree(cache, address);
      replace: kmemCacheFree(kmallocCache(cache.objectSize, 'normal'), address);

- name: Ignores a free of an unknown address
  rule: kmalloc/bad-free
  edits:
    - find: const order = orderAt(address);
      replace: |
        const order = largeBlocks.get(address);
        if (order === undefined) return;

- name: Accepts any address in the first page of a large block
  rule: kmalloc/bad-free
  edits:
    - find: const order = orderAt(address);
      replace: |
        address &= ~0xfffn;
        const order = orderAt(address);

- name: Keys its records by a rounded address
  rule: kmalloc/bad-free
  edits:
    - find: largeBlocks.set(address, order)
      replace: largeBlocks.set(Number(address), order)
    - find: largeBlocks.get(address)
      replace: largeBlocks.get(Number(address))
    - find: largeBlocks.delete(address)
      replace: largeBlocks.delete(Number(address))

- name: Answers null for size 0
  rule: kmalloc/zero-size
  edits:
    - find: if (size === 0) return ZERO_SIZE_PTR;
      replace: if (size === 0) return null;

- name: Compares ZERO_SIZE_PTR with a number in kfree
  rule: code/no-false-bug
  edits:
    - find: address === ZERO_SIZE_PTR) return;
      replace: address === 16) return;

- name: Takes DMA objects from the ordinary cache
  rule: kmalloc/dma
  edits:
    - find: "gfp & __GFP_DMA ? 'dma' : 'normal'"
      replace: "'normal'"

- name: Tests the DMA flag without brackets and with the wrong sense
  rule: kmalloc/dma
  edits:
    - find: "gfp & __GFP_DMA ? 'dma' : 'normal'"
      replace: "gfp & __GFP_DMA === 0 ? 'normal' : 'dma'"

- name: Removes the highmem flag but not DMA32
  rule: kmalloc/passes-flags
  edits:
    - find: '~(__GFP_HIGHMEM | __GFP_DMA32)'
      replace: '~__GFP_HIGHMEM'

- name: Cleans the mask only for large blocks
  rule: kmalloc/passes-flags
  edits:
    - find: allocSmall(objectSize, usable)
      replace: allocSmall(objectSize, gfp)

- name: Removes all four zone flags but DMA
  rule: kmalloc/passes-flags
  edits:
    - find: "} from 'kmemlab/kernel';"
      replace: GFP_ZONEMASK } from 'kmemlab/kernel';
    - find: '~(__GFP_HIGHMEM | __GFP_DMA32)'
      replace: (~GFP_ZONEMASK | __GFP_DMA)

- name: Clears only the bytes that were asked for
  rule: kmalloc/zeroed
  edits:
    - find: 'function allocSmall(objectSize: number, gfp: Gfp)'
      replace: 'function allocSmall(objectSize: number, gfp: Gfp, size: number)'
    - find: memset(address, 0, objectSize)
      replace: memset(address, 0, size)
    - find: allocSmall(objectSize, usable)
      replace: allocSmall(objectSize, usable, size)

- name: Clears an object that the cache refused
  rule: code/kernel-api
  edits:
    - find: address !== null && gfp & __GFP_ZERO
      replace: gfp & __GFP_ZERO

- name: Makes kzalloc a plain kmalloc
  rule: kmalloc/zeroed
  edits:
    - find: gfp | __GFP_ZERO
      replace: gfp

- name: Keeps every live block in a list that kfree scans
  rule: code/growth
  edits:
    - find: export function kmalloc(
      replace: |
        let live: VirtAddr[] = [];

        export function kmalloc(
    - find: 'return objectSize === null ? allocLarge(size, usable) : allocSmall(objectSize, usable);'
      replace: |
        const address = objectSize === null ? allocLarge(size, usable) : allocSmall(objectSize, usable);
        if (address !== null) live.push(address);
        return address;
    - find: address === ZERO_SIZE_PTR) return;
      replace: |
        address === ZERO_SIZE_PTR) return;
        if (!live.includes(address)) BUG('no live block starts at this address');
        live = live.filter((other) => other !== address);

- name: Drops __GFP_NOFAIL
  rule: kmalloc/passes-flags
  edits:
    - find: '~(__GFP_HIGHMEM | __GFP_DMA32)'
      replace: '~(__GFP_HIGHMEM | __GFP_DMA32 | 0x8000)'
