- name: The buddy allocator lists only the first spare half of a deep split
  rule: buddy/split-keeps-rest
  in: buddy
  edits:
    - find: while (found > order) {
      replace: if (found > order) {
- name: kmalloc never gives an object back
  rule: kmalloc/frees
  in: kmalloc
  edits:
    - find: return kmemCacheFree(cache, address);
      replace: return;
- name: vmalloc does not flush the TLB
  rule: vmalloc/tlb
  in: vmalloc
  edits:
    - find: flushTlbPage(address);
      replace: ''
