- name: Reserves without looking at other ranges
  rule: faults/reserves
  edits:
    - find: if (ranges.some((range) => range.start < end && start < range.end)) return false;
      replace: ''

- name: Refuses ranges that only touch
  rule: faults/reserves
  edits:
    - find: range.start < end && start < range.end
      replace: range.start <= end && start <= range.end

- name: Misses a range that lies wholly inside the new one
  rule: faults/reserves
  edits:
    - find: range.start < end && start < range.end
      replace: (range.start <= start && start < range.end) || (range.start < end && end <= range.end)

- name: Reads address 0 as no address
  rule: faults/reserves
  edits:
    - find: start % PAGE !== 0n ||
      replace: '!start || start % PAGE !== 0n ||'

- name: Rounds the size with a 32-bit shift
  rule: faults/reserves
  edits:
    - find: Math.ceil(bytes / PAGE_SIZE)
      replace: (bytes + PAGE_SIZE - 1) >>> 12

- name: Maps the first page as soon as it is reserved
  rule: faults/lazy
  edits:
    - find: ranges.push({ start, end, writable });
      replace: |
        ranges.push({ start, end, writable });
        handleFault(start, false);

- name: Says handled without mapping the frame
  rule: faults/first-touch
  edits:
    - find: 'writeU64(slot, physOf(page) | _PAGE_PRESENT | _PAGE_USER | _PAGE_NX | (range.writable ? _PAGE_RW : 0n));'
      replace: ''

- name: Makes a frame's address with a 32-bit shift
  rule: faults/first-touch
  edits:
    - find: BigInt(pageToPfn(page)) * PAGE;
      replace: BigInt((pageToPfn(page) << 12) >>> 0);

- name: Uses a new table without clearing it
  rule: faults/tables
  edits:
    - find: GFP_KERNEL | __GFP_ZERO
      replace: GFP_KERNEL

- name: Sets the user bit in the root of PAE too
  rule: faults/tables
  edits:
    - find: '(tableFlags & _PAGE_RW ? _PAGE_USER : 0n)'
      replace: _PAGE_USER

- name: Hands the process a frame full of junk
  rule: faults/user-frame
  edits:
    - find: GFP_HIGHUSER | __GFP_ZERO
      replace: GFP_HIGHUSER

- name: Takes the process's frames from low memory
  rule: faults/user-frame
  edits:
    - find: GFP_HIGHUSER | __GFP_ZERO
      replace: GFP_KERNEL | __GFP_ZERO

- name: Leaves the user bit off the upper levels
  rule: faults/permissions
  edits:
    - find: '| (tableFlags & _PAGE_RW ? _PAGE_USER : 0n)'
      replace: ''

- name: Makes a page writable only if its first touch is a write
  rule: faults/permissions
  edits:
    - find: 'range.writable ? _PAGE_RW : 0n'
      replace: 'isWrite ? _PAGE_RW : 0n'

- name: Maps pages as executable
  rule: faults/permissions
  edits:
    - find: _PAGE_USER | _PAGE_NX
      replace: _PAGE_USER

- name: Handles a write to a read-only range
  rule: faults/segv
  edits:
    - find: range === undefined || (isWrite && !range.writable)
      replace: range === undefined

- name: Counts the first byte past a range as inside it
  rule: faults/segv
  edits:
    - find: start <= address && address < end
      replace: start <= address && address <= end

- name: Compares the result of find with null
  rule: code/no-throw
  edits:
    - find: range === undefined
      replace: range === null

- name: Unmaps pages but keeps their frames
  rule: faults/unmaps
  edits:
    - find: freePages(pfnToPage(Number((entry & PTE_PFN_MASK) / PAGE)), 0);
      replace: ''

- name: Unmaps one page past the end
  rule: faults/unmaps
  edits:
    - find: let address = start; address < end;
      replace: let address = start; address <= end;

- name: Flushes before it clears
  rule: faults/tlb
  edits:
    - find: writeU64(slot, 0n); flushTlbPage(address);
      replace: |
        flushTlbPage(address);
        writeU64(slot, 0n);

- name: Loses the part of a range above a hole in its middle
  rule: faults/splits-ranges
  edits:
    - find: '{ ...range, start: range.start > end ? range.start : end },'
      replace: '...(range.start < start ? [] : [{ ...range, start: range.start > end ? range.start : end }]),'

- name: Makes the part above a hole writable
  rule: faults/splits-ranges
  edits:
    - find: '{ ...range, start: range.start > end ? range.start : end }'
      replace: '{ ...range, start: range.start > end ? range.start : end, writable: range.writable || (range.start < end && end < range.end) }'

- name: Takes the frame first and loses it when a table is refused
  rule: faults/oom
  edits:
    - find: const page = allocPage(GFP_HIGHUSER | __GFP_ZERO); if (page === null) return 'oom';
      replace: ''
    - find: const slot = walk(address, true);
      replace: |
        const page = allocPage(GFP_HIGHUSER | __GFP_ZERO);
        if (page === null) return 'oom';
        const slot = walk(address, true);

- name: Answers segv when a table is refused
  rule: faults/oom
  edits:
    - find: if (slot === null) return 'oom';
      replace: if (slot === null) return 'segv';

- name: Checks a new range of up to 16 MiB page by page
  rule: code/growth
  edits:
    - find: if (ranges.some((range) => range.start < end && start < range.end)) return false;
      replace: |
        if (bytes <= 4096 * PAGE_SIZE) {
          for (let at = start; at < end; at += PAGE) {
            if (ranges.some((range) => range.start <= at && at < range.end)) return false;
          }
        } else if (ranges.some((range) => range.start < end && start < range.end)) return false;

- name: Frees a frame while it is still mapped
  rule: faults/frees-last
  edits:
    - find: writeU64(slot, 0n); flushTlbPage(address); freePages(pfnToPage(Number((entry & PTE_PFN_MASK) / PAGE)), 0);
      replace: freePages(pfnToPage(Number((entry & PTE_PFN_MASK) / PAGE)), 0); writeU64(slot, 0n); flushTlbPage(address);

- name: Unmaps only the first eight pages
  rule: faults/unmaps
  edits:
    - find: 'address < end; address += PAGE) unmapPage'
      replace: 'address < end && address < start + 8n * PAGE; address += PAGE) unmapPage'
