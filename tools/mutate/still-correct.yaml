# Mutants of the reference solutions that keep every rule, by reason. The reasons are model-labelled.
freelist:
  The two values are never equal, or then either will do:
    - 'release: fragments[index].start < start => ((fragments[index].start) <= (start))'
  splice takes a negative count as 0:
    - 'release: 0 => (-1) #2'
buddy:
  It boots frame by frame:
    - 'addFreeRange: 1 << order => ((1) >> (order))'
zones:
  It clears memory that nobody asked to have cleared:
    - 'allocPages: has(gfp, __GFP_ZERO) => true'
slab:
  Another slab order from 0 to 3:
    - 'MAX_ORDER: 3 => 4'
    - 'MAX_ORDER: 3 => (2)'
    - 'WANTED_OBJECTS: 4 => 5'
    - 'WANTED_OBJECTS: 4 => (3)'
    - 'kmemCacheCreate: 0 => 1'
    - 'kmemCacheCreate: 0 => (-1)'
    - 'kmemCacheCreate: order < MAX_ORDER && PAGE_SIZE << order < WANTED_OBJECTS * stride => ((order < MAX_ORDER) || (PAGE_SIZE << order < WANTED_OBJECTS * stride))'
    - 'kmemCacheCreate: order < MAX_ORDER => true'
    - 'kmemCacheCreate: order < MAX_ORDER => ((order) <= (MAX_ORDER))'
    - 'kmemCacheCreate: PAGE_SIZE << order < WANTED_OBJECTS * stride => true'
    - 'kmemCacheCreate: PAGE_SIZE << order < WANTED_OBJECTS * stride => ((PAGE_SIZE << order) <= (WANTED_OBJECTS * stride))'
    - 'kmemCacheCreate: PAGE_SIZE << order => ((PAGE_SIZE) >> (order))'
  It keeps another number of empty slabs, or finds the only one another way:
    - 'EMPTY_SLABS_KEPT: 1 => 2'
    - 'EMPTY_SLABS_KEPT: 1 => (0)'
    - 'kmemCacheFree: cache.empty.length < EMPTY_SLABS_KEPT => false'
    - 'kmemCacheFree: cache.empty.length < EMPTY_SLABS_KEPT => ((cache.empty.length) <= (EMPTY_SLABS_KEPT))'
    - 'kmemCacheFree: cache.empty.length < EMPTY_SLABS_KEPT => ((cache.empty.length) >= (EMPTY_SLABS_KEPT))'
    - 'kmemCacheShrink: 0 => (-1)'
  The left side is never zero or false:
    - "newSlab: pageAddress(page) ?? BUG('a page of low memory has no address') => ((pageAddress(page)) || (BUG('a page of low memory has no address')))"
    - 'kmemCacheAlloc: partial ?? cache.empty.pop() ?? newSlab(cache, gfp) => ((partial ?? cache.empty.pop()) || (newSlab(cache, gfp)))'
    - 'kmemCacheAlloc: partial ?? cache.empty.pop() => ((partial) || (cache.empty.pop()))'
    - "kmemCacheAlloc: slab.free.pop() ?? BUG('a listed slab has no room') => ((slab.free.pop()) || (BUG('a listed slab has no room')))"
    - "kmemCacheFree: cache.live.get(address) ?? BUG('this is not a live object of the cache') => ((cache.live.get(address)) || (BUG('this is not a live object of the cache')))"
  Each slab holds one object fewer, as with a header:
    - 'kmemCacheAlloc: 0 => 1'
kmalloc:
  It clears memory that nobody asked to have cleared:
    - 'allocSmall: gfp & __GFP_ZERO => ((gfp) | (__GFP_ZERO))'
    - 'allocSmall: gfp & __GFP_ZERO => (gfp)'
    - 'allocSmall: gfp & __GFP_ZERO => (__GFP_ZERO)'
  The search starts lower than any answer either way:
    - 'allocLarge: 0 => 1'
    - 'allocLarge: 0 => (-1)'
  The left side is never zero or false:
    - "allocLarge: pageAddress(page) ?? BUG('a page of low memory has no address') => ((pageAddress(page)) || (BUG('a page of low memory has no address')))"
    - "orderAt: largeBlocks.get(address) ?? BUG('no block of kmalloc starts at this address') => ((largeBlocks.get(address)) || (BUG('no block of kmalloc starts at this address')))"
  freePages refuses the stale record:
    - 'kfree: largeBlocks.delete(address); => ;'
vmalloc:
  An entry that is not present is always 0:
    - 'isPresent: entry & _PAGE_PRESENT => (entry)'
  splice takes a negative count as 0:
    - 'reserve: 0 => (-1) #2'
  The left side is never zero or false:
    - "release: walk(address, false) ?? BUG('a mapped page has no table') => ((walk(address, false)) || (BUG('a mapped page has no table')))"
    - "vfree: areas.find(({ start }) => start === address) ?? BUG('no area starts at this address') => ((areas.find(({ start }) => start === address)) || (BUG('no area starts at this address')))"
    - 'kvmalloc: kmalloc(size, gfp | __GFP_NORETRY | __GFP_NOWARN) ?? vmalloc(size) => ((kmalloc(size, gfp | __GFP_NORETRY | __GFP_NOWARN)) || (vmalloc(size)))'
  Every table of a mapped page exists:
    - 'release: false => !false'
  undefined is false too:
    - 'mapNewFrame: return false; => ; #2'
  __GFP_NOWARN is optional:
    - 'kvmalloc: gfp | __GFP_NORETRY | __GFP_NOWARN => (gfp | __GFP_NORETRY)'
  Either function ignores null and refuses an address above the window:
    - 'kvfree: address !== null => true'
    - 'kvfree: address < machine.vmallocEnd => true'
    - 'kvfree: address < machine.vmallocEnd => ((address) <= (machine.vmallocEnd))'
faults:
  An entry that is not present is always 0:
    - 'walk: readU64(slot) & _PAGE_PRESENT => (readU64(slot))'
    - 'unmapPage: entry & _PAGE_PRESENT => (entry)'
  The bit is _PAGE_PRESENT, which is set anyway:
    - 'walk: 0n => (0n + 1n)'
    - 'handleFault: 0n => (0n + 1n)'
  The two values are never equal, or then either will do:
    - 'munmap: range.end < start => ((range.end) <= (start))'
    - 'munmap: range.start > end => ((range.start) >= (end))'
