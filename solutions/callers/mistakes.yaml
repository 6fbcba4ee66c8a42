- name: Sleeps in the interrupt handler
  rule: callers/no-sleep
  edits:
    - find: 'size, GFP_ATOMIC'
      replace: 'size, GFP_KERNEL'

- name: Loses a packet while the reserve is full
  rule: callers/succeeds
  edits:
    - find: 'size, GFP_ATOMIC'
      replace: 'size, GFP_NOWAIT'

- name: Takes the last pages for a packet
  rule: callers/reserves
  edits:
    - find: 'size, GFP_ATOMIC'
      replace: 'size, GFP_ATOMIC | 0x20000'

- name: Spends the reserve on statistics
  rule: callers/reserves
  edits:
    - find: 'size, GFP_NOWAIT'
      replace: 'size, GFP_ATOMIC'

- name: Takes GFP_NOIO for a mask that does not sleep
  rule: callers/no-sleep
  edits:
    - find: 'size, GFP_NOWAIT'
      replace: 'size, GFP_NOIO'

- name: Never frees a buffer
  rule: callers/no-leak
  edits:
    - find: 'kfree(address); } /** Called while'
      replace: '} /** Called while'

- name: Lets reclaim enter the file system during writeback
  rule: callers/no-deadlock
  edits:
    - find: 'size, GFP_NOFS'
      replace: 'size, GFP_KERNEL'

- name: Lets reclaim swap during block I/O
  rule: callers/no-deadlock
  edits:
    - find: 'size, GFP_NOIO'
      replace: 'size, GFP_NOFS'

- name: Will not wait during writeback
  rule: callers/succeeds
  edits:
    - find: 'size, GFP_NOFS'
      replace: 'size, GFP_NOWAIT'

- name: Refuses to fail during writeback
  rule: callers/no-kill
  edits:
    - find: 'size, GFP_NOFS'
      replace: 'size, GFP_NOFS | 0x8000'

- name: Gives a 24-bit device memory below 4 GiB
  rule: callers/device-reach
  edits:
    - find: '24 ? __GFP_DMA :'
      replace: '24 ? __GFP_DMA32 :'

- name: Takes ordinary memory to be below 4 GiB
  rule: callers/device-reach
  edits:
    - find: '32 ? __GFP_DMA32 :'
      replace: '32 ? 0 :'

- name: Passes a zone flag alone as the mask
  rule: callers/succeeds
  edits:
    - find: 'GFP_KERNEL | zone'
      replace: 'zone'

- name: Rounds the order down
  rule: callers/buffer
  edits:
    - find: 'Math.ceil(Math.log2'
      replace: 'Math.floor(Math.log2'

- name: Never falls back to vmalloc
  rule: callers/large-table
  edits:
    - find: '?? vmalloc(size)'
      replace: ''

- name: Falls back only above 4 MiB
  rule: callers/large-table
  edits:
    - find: '?? vmalloc(size)'
      replace: '?? (size > 2 ** 22 ? vmalloc(size) : null)'

- name: Hands out a page that is not cleared
  rule: callers/no-stale-data
  edits:
    - find: 'GFP_HIGHUSER | __GFP_ZERO'
      replace: 'GFP_HIGHUSER'

- name: Shares a page of high memory
  rule: callers/has-address
  edits:
    - find: 'GFP_USER | __GFP_ZERO'
      replace: 'GFP_HIGHUSER | __GFP_ZERO'

- name: Does not undo a set-up that fails
  rule: callers/undoes
  edits:
    - find: 'closeDevice(); return false;'
      replace: 'return false;'

- name: Does not free the log
  rule: callers/undoes
  edits:
    - find: 'if (log !== null) freeTable(log);'
      replace: ''

- name: Keeps the old rings after a close
  rule: callers/buffer
  edits:
    - find: 'rings.splice(0)'
      replace: 'rings'
