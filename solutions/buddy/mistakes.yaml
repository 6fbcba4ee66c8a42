- name: Counts the order from one
  rule: buddy/order-for-size
  edits:
    - find: let order = 0;
      replace: let order = 1;

- name: Gives a size that fits exactly one order too many
  rule: buddy/order-for-size
  edits:
    - find: '2 ** order < bytes'
      replace: '2 ** order <= bytes'

- name: Takes a logarithm that is negative below one page
  rule: buddy/order-for-size
  edits:
    - find: let order = 0; while (PAGE_SIZE * 2 ** order < bytes) order++; return order;
      replace: return Math.ceil(Math.log2(bytes / PAGE_SIZE));

- name: Counts pages with a 32-bit shift
  rule: buddy/order-for-size
  edits:
    - find: while (PAGE_SIZE * 2 ** order < bytes) order++;
      replace: |
        const pages = (bytes + PAGE_SIZE - 1) >>> 12;
        while (2 ** order < pages) order++;

- name: Divides natural logarithms, which overshoots at some large powers
  rule: buddy/order-for-size
  edits:
    - find: let order = 0; while (PAGE_SIZE * 2 ** order < bytes) order++; return order;
      replace: return Math.max(0, Math.ceil(Math.log(bytes) / Math.LN2) - 12);

- name: Shifts the page size until it wraps, and never stops
  rule: code/steps
  edits:
    - find: PAGE_SIZE * 2 ** order < bytes
      replace: PAGE_SIZE << order < bytes

- name: Always looks for the buddy above the block
  rule: buddy/buddy-number
  edits:
    - find: return pfn ^ (1 << order);
      replace: return pfn + (1 << order);

- name: Writes a power with a caret
  rule: buddy/buddy-number
  edits:
    - find: return pfn ^ (1 << order);
      replace: return pfn ^ (2 ^ order);

- name: Starts a merged block at the upper half
  rule: buddy/merged-number
  edits:
    - find: return pfn & buddyOf(pfn, order);
      replace: return pfn | buddyOf(pfn, order);

- name: Uses one list for every order
  rule: buddy/boot
  edits:
    - find: 'Array.from({ length: MAX_PAGE_ORDER + 1 }, () => new Set<Pfn>())'
      replace: Array(MAX_PAGE_ORDER + 1).fill(new Set<Pfn>())

- name: Files the lists by the zone's position instead of its type
  rule: code/no-throw
  edits:
    - find: freeLists[zone.type] =
      replace: freeLists[machine.zones.indexOf(zone)] =

- name: Carves a range without regard to alignment
  rule: buddy/boot
  edits:
    - find: pfn % (1 << order) !== 0 || pfn + (1 << order) > end
      replace: pfn + (1 << order) > end

- name: Takes the end of a range as included
  rule: buddy/boot
  edits:
    - find: let pfn = start;
      replace: |
        let pfn = start;
        end++;

- name: Drops a lone frame at the end of a range
  rule: buddy/boot
  edits:
    - find: while (pfn < end) {
      replace: while (pfn < end - 1) {

- name: Leaves touching boot ranges unmerged
  rule: buddy/merge-fully
  edits:
    - find: release(zone, pfn, order); pfn += 1 << order;
      replace: |
        addToList(zone, pfn, order);
        pfn += 1 << order;

- name: Leaves the top order out of the counts
  rule: buddy/counts
  edits:
    - find: freeLists[zone].map((list) => list.size)
      replace: freeLists[zone].slice(0, MAX_PAGE_ORDER).map((list) => list.size)

- name: Reads frame 0 as no block
  rule: buddy/fail-only-when-empty
  edits:
    - find: const [pfn] = freeLists[zone][found];
      replace: |
        const [pfn] = freeLists[zone][found];
        if (!pfn) return null;

- name: Answers undefined when the zone is empty
  rule: code/return-type
  edits:
    - find: if (found > MAX_PAGE_ORDER) return null;
      replace: if (found > MAX_PAGE_ORDER) return;

- name: Never allocates from the top list
  rule: buddy/fail-only-when-empty
  edits:
    - find: if (found > MAX_PAGE_ORDER) return null;
      replace: if (found >= MAX_PAGE_ORDER) return null;

- name: Indexes past the lists for an order that is too large
  rule: code/no-throw
  edits:
    - find: while (found <= MAX_PAGE_ORDER && freeLists[zone][found].size === 0) found++; if (found > MAX_PAGE_ORDER) return null;
      replace: |
        while (freeLists[zone][found].size === 0) {
          if (++found > MAX_PAGE_ORDER) return null;
        }

- name: Prefers the largest block when there is no exact fit
  rule: buddy/smallest-fit
  edits:
    - find: const [pfn] =
      replace: |
        if (found > order) {
          found = MAX_PAGE_ORDER;
          while (freeLists[zone][found].size === 0) found--;
        }
        const [pfn] =

- name: Borrows from a lower zone when its own is empty
  rule: buddy/block-is-free
  edits:
    - find: if (found > MAX_PAGE_ORDER) return null;
      replace: |
        if (found > MAX_PAGE_ORDER) {
          const lower = machine.zones.filter(({ type }) => type < zone).pop();
          return lower ? allocBlock(lower.type, order) : null;
        }

- name: Lists only the first spare half of a deep split
  rule: buddy/split-keeps-rest
  edits:
    - find: while (found > order) {
      replace: if (found > order) {

- name: Lists spare halves without marking their pages
  rule: buddy/merge-fully
  edits:
    - find: addToList(zone, buddyOf(pfn, found), found);
      replace: freeLists[zone][found].add(buddyOf(pfn, found));

- name: Leaves the free mark on a block that is taken off its list
  rule: buddy/merge-limits
  edits:
    - find: pfnToPage(pfn).isBuddy = false;
      replace: ''

- name: Forgets the block instead of freeing it
  rule: buddy/free-returns
  edits:
    - find: release(pfnToPage(pfn).zone, pfn, order);
      replace: ''

- name: Merges once and stops
  rule: buddy/merge-fully
  edits:
    - find: while (order < MAX_PAGE_ORDER &&
      replace: if (order < MAX_PAGE_ORDER &&

- name: Stays at the upper half after a merge
  rule: buddy/block-is-free
  edits:
    - find: pfn = mergedPfn(pfn, order);
      replace: ''

- name: Merges with a buddy that is only partly free
  rule: buddy/merge-limits
  edits:
    - find: page.isBuddy && page.order === order &&
      replace: page.isBuddy &&

- name: Merges with a buddy in the next zone
  rule: buddy/merge-limits
  edits:
    - find: '&& page.zone === zone'
      replace: ''

- name: Merges past the top order
  rule: code/no-throw
  edits:
    - find: while (order < MAX_PAGE_ORDER &&
      replace: while (order <= MAX_PAGE_ORDER &&

- name: Asks for the page of a buddy that does not exist
  rule: code/no-false-bug
  edits:
    - find: if (!pfnValid(pfn)) return false;
      replace: ''

- name: Never merges with a buddy at frame 0
  rule: buddy/merge-fully
  edits:
    - find: if (!pfnValid(pfn)) return false;
      replace: if (!pfn || !pfnValid(pfn)) return false;

- name: Trusts the order that a block is freed with
  rule: buddy/bad-free
  edits:
    - find: allocated.get(pfn) !== order
      replace: '!allocated.has(pfn)'

- name: Keeps the record of a freed block, so a second free passes
  rule: buddy/bad-free
  edits:
    - find: allocated.delete(pfn);
      replace: ''

- name: Drops the record before it checks the free
  rule: code/no-false-bug
  edits:
    - find: if (allocated.get(pfn) !== order) BUG
      replace: |
        const recorded = allocated.get(pfn);
        allocated.delete(pfn);
        if (recorded !== order) BUG

- name: Searches the free list for the buddy
  rule: code/growth
  edits:
    - find: return page.isBuddy && page.order === order && page.zone === zone;
      replace: return page.zone === zone && [...freeLists[zone][order]].filter((first) => first === pfn).length > 0;

- name: Refuses to free a block of the top order
  rule: code/no-false-bug
  edits:
    - find: 'allocated.delete(pfn);'
      replace: "if (order >= MAX_PAGE_ORDER) BUG('bad order'); allocated.delete(pfn);"

- name: Keeps the record of a freed block, and looks in the free lists instead
  rule: buddy/bad-free
  edits:
    - find: 'allocated.delete(pfn);'
      replace: "if (freeLists[pfnToPage(pfn).zone].some((list, n) => list.has(pfn - (pfn % 2 ** n)))) BUG('already free');"

- name: Searches a whole list for its lowest block
  rule: code/growth
  edits:
    - find: 'const [pfn] = freeLists[zone][found];'
      replace: 'const pfn = Math.min(...freeLists[zone][found]);'
