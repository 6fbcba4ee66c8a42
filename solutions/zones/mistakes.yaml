- name: Answers NORMAL for a DMA mask
  rule: zones/gfp-zone
  edits:
    - find: return orNormal(ZONE_DMA);
      replace: return ZONE_NORMAL;

- name: Reads ZONE_DMA as false when it looks for a configured zone
  rule: zones/gfp-zone
  edits:
    - find: 'machine.zones.some((zone) => zone.type === type) ? type : ZONE_NORMAL'
      replace: machine.zones.find((zone) => zone.type === type)?.type || ZONE_NORMAL

- name: Tests for a configured zone with the in operator
  rule: zones/gfp-zone
  edits:
    - find: machine.zones.some((zone) => zone.type === type)
      replace: type in machine.zones

- name: Takes an empty zone for one that is not configured
  rule: zones/gfp-zone
  edits:
    - find: (zone) => zone.type === type)
      replace: (zone) => zone.type === type && zone.managedPages > 0)

- name: Sends the movable flag alone to ZONE_MOVABLE
  rule: zones/gfp-zone
  edits:
    - find: 'case 0: return ZONE_NORMAL;'
      replace: |
        case 0:
          return has(gfp, __GFP_MOVABLE) ? ZONE_MOVABLE : ZONE_NORMAL;

- name: Lets the lower of two zone flags win
  rule: zones/two-zone-flags
  edits:
    - find: return BUG('the mask names two zones');
      replace: 'return orNormal(has(gfp, __GFP_DMA) ? ZONE_DMA : ZONE_DMA32);'

- name: Lists the lowest zone first
  rule: zones/zonelist
  edits:
    - find: '.reverse()'
      replace: ''

- name: Lists zones that have no memory
  rule: zones/zonelist
  edits:
    - find: zone.type <= highest && zone.managedPages > 0
      replace: zone.type <= highest

- name: Leaves out a zone that has nothing free right now
  rule: zones/zonelist
  edits:
    - find: zone.type <= highest && zone.managedPages > 0
      replace: zone.type <= highest && zoneFreePages(zone.type) > 0

- name: Ignores the reserve
  rule: zones/watermark-test
  edits:
    - find: mark + zoneOf(zone).lowmemReserve[highest]
      replace: mark

- name: Refuses to land exactly on the mark
  rule: zones/watermark-test
  edits:
    - find: return left >= mark
      replace: return left > mark

- name: Writes the block's size with a caret
  rule: zones/watermark-test
  edits:
    - find: zoneFreePages(zone) - 2 ** order
      replace: zoneFreePages(zone) - (2 ^ order)

- name: Gives the discount to every caller that cannot sleep
  rule: zones/min-discount
  edits:
    - find: if (has(gfp, __GFP_HIGH)) {
      replace: if (has(gfp, __GFP_HIGH) || !has(gfp, __GFP_DIRECT_RECLAIM)) {

- name: Rounds the halved mark down instead of the discount
  rule: zones/min-discount
  edits:
    - find: mark -= Math.floor(mark / 2);
      replace: mark = Math.floor(mark / 2);

- name: Takes off the further quarter despite __GFP_NOMEMALLOC
  rule: zones/min-discount
  edits:
    - find: '!has(gfp, __GFP_DIRECT_RECLAIM) && !has(gfp, __GFP_NOMEMALLOC)'
      replace: '!has(gfp, __GFP_DIRECT_RECLAIM)'

- name: Makes allocPage take two frames
  rule: zones/one-block
  edits:
    - find: return allocPages(gfp, 0);
      replace: return allocPages(gfp, 1);

- name: Falls back to higher zones as a last resort
  rule: zones/allowed-zone
  edits:
    - find: if (pfn === null && mayEmptyZones)
      replace: |
        pfn ??= pass(zonelist(ZONE_MOVABLE), order, (zone) => watermarkOk(zone, order, minWatermark(zone, gfp), highest));
        if (pfn === null && mayEmptyZones)

- name: Lets __GFP_MEMALLOC override __GFP_NOMEMALLOC
  rule: zones/keeps-reserves
  edits:
    - find: has(gfp, __GFP_MEMALLOC) && !has(gfp, __GFP_NOMEMALLOC)
      replace: has(gfp, __GFP_MEMALLOC)

- name: Forgets the reserve in the walk at min
  rule: zones/keeps-reserves
  edits:
    - find: minWatermark(zone, gfp), highest)
      replace: minWatermark(zone, gfp), zone)

- name: Drains each zone to min in the first walk
  rule: zones/low-first
  edits:
    - find: zoneOf(zone).low, highest
      replace: zoneOf(zone).min, highest

- name: Reverses the zonelist for the walk at min
  rule: zones/highest-first
  edits:
    - find: let pfn = pass(zones, order,
      replace: let pfn = pass([...zones].reverse(), order,

- name: Ends a walk at a zone that passes but is fragmented
  rule: zones/fail-only-when-full
  edits:
    - find: if (pfn !== null) return pfn;
      replace: if (pfn !== null || isOpen(zone)) return pfn;

- name: Reads frame 0 as a failure and loses it
  rule: zones/one-block
  edits:
    - find: if (pfn === null) return null;
      replace: if (!pfn) return null;

- name: Refuses the top order
  rule: zones/fail-only-when-full
  edits:
    - find: order > MAX_PAGE_ORDER
      replace: order >= MAX_PAGE_ORDER

- name: Frees every block as one page
  rule: code/no-false-bug
  edits:
    - find: freeBlock(pageToPfn(page), order);
      replace: freeBlock(pageToPfn(page), 0);

- name: Frees nothing
  rule: zones/frees
  edits:
    - find: freeBlock(pageToPfn(page), order);
      replace: ''

- name: Wakes kswapd whatever the mask
  rule: zones/kswapd
  edits:
    - find: if (has(gfp, __GFP_KSWAPD_RECLAIM)) wakeKswapd();
      replace: wakeKswapd();

- name: Lets __GFP_NOFAIL make a caller sleep
  rule: zones/no-sleep
  edits:
    - find: pfn !== null || !has(gfp, __GFP_DIRECT_RECLAIM)
      replace: pfn !== null || !(gfp & (__GFP_DIRECT_RECLAIM | __GFP_NOFAIL))

- name: Reclaims files with either of the two flags
  rule: zones/reclaim-limits
  edits:
    - find: has(gfp, __GFP_IO | __GFP_FS)
      replace: (gfp & (__GFP_IO | __GFP_FS)) !== 0

- name: Reclaims for an order that cannot exist
  rule: zones/reclaim-last
  edits:
    - find: if (order > MAX_PAGE_ORDER) return null;
      replace: ''

- name: Reclaims all clean pages before it tries again
  rule: zones/reclaim-last
  edits:
    - find: if (reclaimPages('clean') > 0) return true;
      replace: |
        let freed = false;
        while (reclaimPages('clean') > 0) freed = true;
        if (freed) return true;

- name: Gives up after one batch for every caller
  rule: zones/reclaim-before-failing
  edits:
    - find: (isRetry && has(gfp, __GFP_NORETRY))
      replace: isRetry

- name: Ignores __GFP_NORETRY
  rule: zones/noretry
  edits:
    - find: (isRetry && has(gfp, __GFP_NORETRY)) || !reclaim(gfp)
      replace: '!reclaim(gfp)'

- name: Lets __GFP_NORETRY override __GFP_NOFAIL
  rule: zones/nofail
  edits:
    - find: if (has(gfp, __GFP_NOFAIL)) {
      replace: if (has(gfp, __GFP_NOFAIL) && !has(gfp, __GFP_NORETRY)) {

- name: Shifts the frame number before it becomes a bigint
  rule: code/no-false-bug
  edits:
    - find: BigInt(pageToPfn(page) * PAGE_SIZE)
      replace: BigInt(pageToPfn(page) << 12)

- name: Gives no address for a kmapped page
  rule: zones/page-address
  edits:
    - find: return kmapAddress(page);
      replace: return null;

- name: Passes the highmem flag on from getFreePages
  rule: zones/has-address
  edits:
    - find: gfp & ~__GFP_HIGHMEM, order
      replace: gfp, order

- name: Makes getFreePage return the Page
  rule: code/return-type
  edits:
    - find: return getFreePages(gfp, 0);
      replace: return allocPage(gfp & ~__GFP_HIGHMEM);

- name: Clears only the first page of a block
  rule: zones/zeroed
  edits:
    - find: clear(pfn, order);
      replace: clear(pfn, 0);

- name: Leaves cleared pages kmapped
  rule: zones/kunmap
  edits:
    - find: kunmap(page);
      replace: ''

- name: Keeps a list of its blocks and scans it in every call
  rule: code/growth
  edits:
    - find: export function allocPages(
      replace: |
        let held: Pfn[] = [];

        export function allocPages(
    - find: return pfnToPage(pfn);
      replace: |
        if (held.some((other) => other === pfn)) BUG('this block is already in use');
        held.push(pfn);
        return pfnToPage(pfn);
    - find: freeBlock(pageToPfn(page), order);
      replace: |
        freeBlock(pageToPfn(page), order);
        held = held.filter((other) => other !== pageToPfn(page));

- name: Gives up after 16 retries
  rule: zones/reclaim-before-failing
  edits:
    - find: 'for (let isRetry = false; ; isRetry = true) {'
      replace: 'for (let isRetry = false, n = 0; ; isRetry = true) { if (n++ > 16) return null;'

- name: Undoes its kmaps only when the whole block is clear
  rule: code/no-false-bug
  edits:
    - find: 'kunmap(page); }'
      replace: '} for (let i = 0; i < 2 ** order; i++) kunmap(pfnToPage(first + i));'

- name: Forgets the discount after reclaim
  rule: zones/reclaim-last
  edits:
    - find: 'order, minWatermark(zone, gfp), highest'
      replace: 'order, isRetry ? zoneOf(zone).min : minWatermark(zone, gfp), highest'
