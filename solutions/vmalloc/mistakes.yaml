- name: Leaves the guard page out of the area's size
  rule: vmalloc/area-size
  edits:
    - find: (Math.ceil(size / PAGE_SIZE) + 1) * PAGE_SIZE
      replace: Math.ceil(size / PAGE_SIZE) * PAGE_SIZE

- name: Adds a page to a size that is already whole pages
  rule: vmalloc/area-size
  edits:
    - find: Math.ceil(size / PAGE_SIZE) + 1
      replace: Math.floor(size / PAGE_SIZE) + 2

- name: Rounds the size with a 32-bit mask
  rule: vmalloc/area-size
  edits:
    - find: (Math.ceil(size / PAGE_SIZE) + 1) * PAGE_SIZE
      replace: ((size + PAGE_SIZE - 1) & ~(PAGE_SIZE - 1)) + PAGE_SIZE

- name: Masks the index with the number of entries
  rule: vmalloc/table-index
  edits:
    - find: BigInt(entries - 1)
      replace: BigInt(entries)

- name: Shifts the address as a number
  rule: vmalloc/table-index
  edits:
    - find: Number((address >> BigInt(shift)) & BigInt(entries - 1))
      replace: (Number(address) >>> shift) & (entries - 1)

- name: Shifts a bigint by a number
  rule: code/no-throw
  edits:
    - find: address >> BigInt(shift)
      replace: address >> shift

- name: Uses a new table without clearing it
  rule: vmalloc/tables
  edits:
    - find: GFP_KERNEL | __GFP_ZERO
      replace: GFP_KERNEL

- name: Takes tables from high memory
  rule: vmalloc/tables
  edits:
    - find: GFP_KERNEL | __GFP_ZERO
      replace: GFP_KERNEL | __GFP_HIGHMEM | __GFP_ZERO

- name: Enters a table with the flags of the level below
  rule: vmalloc/tables
  edits:
    - find: machine.levels[level].tableFlags
      replace: machine.levels[level + 1].tableFlags

- name: Makes a frame's address with a 32-bit shift
  rule: vmalloc/maps-page
  edits:
    - find: BigInt(pageToPfn(page)) * PAGE;
      replace: BigInt((pageToPfn(page) << 12) >>> 0);

- name: Enters the frame number instead of its address
  rule: vmalloc/maps-page
  edits:
    - find: physOf(page) | PAGE_KERNEL
      replace: BigInt(pageToPfn(page)) | PAGE_KERNEL

- name: Reports success when no table could be made
  rule: vmalloc/maps-page
  edits:
    - find: if (slot === null) return false;
      replace: if (slot === null) return true;

- name: Maps pages as executable
  rule: vmalloc/permissions
  edits:
    - find: "} from 'kmemlab/kernel';"
      replace: _PAGE_RW } from 'kmemlab/kernel';
    - find: physOf(page) | PAGE_KERNEL
      replace: physOf(page) | _PAGE_PRESENT | _PAGE_RW

- name: Maps over a page that is in use
  rule: vmalloc/no-overwrite
  edits:
    - find: if (isPresent(readU64(slot))) BUG('this page is already mapped');
      replace: ''

- name: Writes the new entry, and only then refuses
  rule: vmalloc/no-overwrite
  edits:
    - find: if (isPresent(readU64(slot))) BUG('this page is already mapped');
      replace: |-
        if (isPresent(readU64(slot))) {
          writeU64(slot, physOf(page) | PAGE_KERNEL);
          BUG('this page is already mapped');
        }

- name: Compares the present bit with the number 0
  rule: code/no-false-bug
  edits:
    - find: (entry & _PAGE_PRESENT) !== 0n
      replace: (entry & _PAGE_PRESENT) !== 0

- name: Makes tables while it only looks up an address
  rule: vmalloc/to-page
  edits:
    - find: const slot = walk(address, false); const entry
      replace: |
        const slot = walk(address, true);
        const entry

- name: Takes an empty last entry for frame 0
  rule: vmalloc/to-page
  edits:
    - find: 'return isPresent(entry) ? pageIn(entry) : null;'
      replace: 'return slot === null ? null : pageIn(entry);'

- name: Reads an entry's frame through a 32-bit mask
  rule: vmalloc/to-page
  edits:
    - find: Number((entry & PTE_PFN_MASK) / PAGE)
      replace: Number((entry & 0xfffff000n) / PAGE)

- name: Lets the last guard page fall outside the window
  rule: vmalloc/area
  edits:
    - find: start + bytes > machine.vmallocEnd
      replace: start + bytes - PAGE > machine.vmallocEnd

- name: Fits an area into a gap that has no room for its guard page
  rule: vmalloc/area
  edits:
    - find: start + bytes > areas[index].start
      replace: start + bytes - PAGE > areas[index].start

- name: Appends areas to a list that must stay sorted
  rule: vmalloc/area
  edits:
    - find: areas.splice(index, 0, area);
      replace: areas.push(area);

- name: Refuses an area that ends with the window
  rule: vmalloc/fail-only-when-full
  edits:
    - find: start + bytes > machine.vmallocEnd
      replace: start + bytes >= machine.vmallocEnd

- name: Skips a gap that fits exactly
  rule: vmalloc/reuses
  edits:
    - find: start + bytes > areas[index].start
      replace: start + bytes >= areas[index].start

- name: Leaves the first page of an area unmapped
  rule: vmalloc/backed
  edits:
    - find: for (let address = area.start; address < area.end - PAGE;
      replace: for (let address = area.start + PAGE; address < area.end - PAGE;

- name: Backs the guard page too
  rule: vmalloc/guard
  edits:
    - find: address < area.end - PAGE;
      replace: address < area.end;
    - find: release(area, area.end - PAGE);
      replace: release(area, area.end);

- name: Backs areas with low memory only
  rule: vmalloc/single-frames
  edits:
    - find: GFP_KERNEL | __GFP_HIGHMEM
      replace: GFP_KERNEL

- name: Gives size 0 an area
  rule: vmalloc/size-limits
  edits:
    - find: size === 0 || size >
      replace: size >

- name: Tries a size larger than the machine
  rule: vmalloc/size-limits
  edits:
    - find: size === 0 || size > machine.totalPages * PAGE_SIZE
      replace: size === 0

- name: Takes a page for a table before it knows that one is missing
  rule: vmalloc/no-leak
  edits:
    - find: let entry = readU64(slot);
      replace: |
        let entry = readU64(slot);
        const page = create ? allocPage(GFP_KERNEL | __GFP_ZERO) : null;
    - find: 'if (!isPresent(entry)) { const page = create ? allocPage(GFP_KERNEL | __GFP_ZERO) : null;'
      replace: if (!isPresent(entry)) {

- name: Frees frames but keeps their entries
  rule: vmalloc/unmaps
  edits:
    - find: writeU64(slot, 0n);
      replace: ''

- name: Unmaps pages but keeps their frames
  rule: vmalloc/frees
  edits:
    - find: flushTlbPage(address); freePages(page, 0);
      replace: flushTlbPage(address);

- name: Flushes before it clears
  rule: vmalloc/tlb
  edits:
    - find: writeU64(slot, 0n); flushTlbPage(address);
      replace: |
        flushTlbPage(address);
        writeU64(slot, 0n);

- name: Flushes only the first page of an area
  rule: vmalloc/tlb
  edits:
    - find: flushTlbPage(address);
      replace: flushTlbPage(area.start);

- name: Keeps a freed area's addresses reserved
  rule: vmalloc/reuses
  edits:
    - find: areas.splice(areas.indexOf(area), 1);
      replace: ''

- name: Frees an area by any address inside it
  rule: vmalloc/bad-free
  edits:
    - find: ({ start }) => start === address
      replace: ({ start, end }) => start <= address && address < end

- name: Treats vfree of null as a bad free
  rule: code/no-false-bug
  edits:
    - find: if (address === null) return;
      replace: ''

- name: Gives back only the addresses after a refusal
  rule: vmalloc/rollback
  edits:
    - find: release(area, address);
      replace: release(area, area.start);

- name: Loses the frame for which no table could be made
  rule: vmalloc/rollback
  edits:
    - find: freePages(page, 0); return false;
      replace: return false;

- name: Keeps the addresses when the very first frame is refused
  rule: vmalloc/rollback
  edits:
    - find: release(area, address);
      replace: if (address > area.start) release(area, address);

- name: Lets kmalloc work hard although it could fall back
  rule: vmalloc/kmalloc-first
  edits:
    - find: gfp | __GFP_NORETRY | __GFP_NOWARN
      replace: gfp | __GFP_NOWARN

- name: Could fall back with any one bit of GFP_KERNEL
  rule: vmalloc/kmalloc-first
  edits:
    - find: (gfp & GFP_KERNEL) === GFP_KERNEL
      replace: (gfp & GFP_KERNEL) !== 0

- name: Never falls back
  rule: vmalloc/falls-back
  edits:
    - find: '?? vmalloc(size)'
      replace: ''

- name: Does nothing in kvfree for a block from kmalloc
  rule: vmalloc/kvfree
  edits:
    - find: else kfree(address);
      replace: ''

- name: Hands every address to kfree
  rule: code/no-false-bug
  edits:
    - find: if (isVirtual) vfree(address); else kfree(address);
      replace: kfree(address);

- name: Steps over each area page by page
  rule: code/growth
  edits:
    - find: start = areas[index++].end;
      replace: |
        {
          while (areas.some((area) => area === areas[index] && start < area.end)) start += PAGE;
          index++;
        }

- name: Frees a frame before its translation is flushed
  rule: vmalloc/frees-last
  edits:
    - find: flushTlbPage(address); freePages(page, 0);
      replace: freePages(page, 0); flushTlbPage(address);

- name: Answers vmallocToPage from a copy of its own
  rule: vmalloc/to-page
  edits:
    - find: 'export function vmallocToPage('
      replace: 'const copy = new Map(); export const vmallocToPage = (address) => copy.get(address / PAGE) ?? null; function unused('
    - find: '| PAGE_KERNEL);'
      replace: '| PAGE_KERNEL); copy.set(address / PAGE, page);'
    - find: 'writeU64(slot, 0n);'
      replace: 'writeU64(slot, 0n); copy.delete(address / PAGE);'

- name: Rolls back by dropping the last area
  rule: code/no-false-bug
  edits:
    - find: 'areas.splice(areas.indexOf(area), 1);'
      replace: 'if (mappedEnd < area.end - PAGE) areas.pop(); else areas.splice(areas.indexOf(area), 1);'
