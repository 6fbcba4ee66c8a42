import { exercise, machineWith, profile } from 'kmemlab/testing';

const buddy = exercise('buddy');
const toy = profile('toy');

buddy.check('order-examples', () => {
  buddy.play(
    toy,
    'orderForSize(1); orderForSize(4096); orderForSize(4097); orderForSize(16384); orderForSize(20000)',
  );
});

buddy.check('buddy-examples', () => {
  buddy.play(toy, 'buddyOf(16, 0); buddyOf(17, 0); buddyOf(16, 2); buddyOf(20, 2); buddyOf(24, 3)');
});

buddy.check('merged-examples', () => {
  buddy.play(toy, 'mergedPfn(16, 0); mergedPfn(19, 0); mergedPfn(20, 2); mergedPfn(24, 2)');
});

buddy.check('boot-aligned', () => {
  buddy.play(toy, 'freeBlockCounts(ZONE_DMA); freeBlockCounts(ZONE_NORMAL); freeBlockCounts(ZONE_MOVABLE)');
});

buddy.check('boot-ragged', () => {
  buddy.play(machineWith([3, 14], [17, 24]), 'freeBlockCounts(ZONE_NORMAL)');
});

buddy.check('alloc-exact', () => {
  buddy.play(
    toy,
    '3 x allocBlock(ZONE_NORMAL, 4); allocBlock(ZONE_HIGHMEM, 4); freeBlockCounts(ZONE_NORMAL)',
  );
});

buddy.check('alloc-split', () => {
  buddy.play(
    toy,
    `allocBlock(ZONE_HIGHMEM, 0); freeBlockCounts(ZONE_HIGHMEM)
     allocBlock(ZONE_HIGHMEM, 1); allocBlock(ZONE_HIGHMEM, 1); freeBlockCounts(ZONE_HIGHMEM)`,
  );
});

buddy.check('free-simple', () => {
  // Neither block has a buddy, so nothing can merge.
  buddy.play(
    machineWith([8, 9], [12, 14]),
    `a = allocBlock(ZONE_NORMAL, 0); b = allocBlock(ZONE_NORMAL, 1)
     freeBlock(a); freeBlock(b); freeBlockCounts(ZONE_NORMAL)
     allocBlock(ZONE_NORMAL, 1)`,
  );
});

buddy.check('merge-chain', () => {
  buddy.play(
    toy,
    `a = allocBlock(ZONE_HIGHMEM, 0); b = allocBlock(ZONE_HIGHMEM, 0)
     freeBlock(a); freeBlockCounts(ZONE_HIGHMEM)
     freeBlock(b); freeBlockCounts(ZONE_HIGHMEM)
     allocBlock(ZONE_HIGHMEM, 4)`,
  );
});

buddy.check('bad-free-double', () => {
  buddy.play(toy, 'a = allocBlock(ZONE_NORMAL, 4); freeBlock(a); freeBlock(a); freeBlockCounts(ZONE_NORMAL)');
});
