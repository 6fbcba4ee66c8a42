import { exercise, profile } from 'kmemlab/testing';

const zones = exercise('zones');
const toy = profile('toy');

// setFree, fragment and reclaimable are not calls of yours: they set the scene. README.md lists them.

zones.check('gfp-examples', () => {
  zones.play(
    toy,
    `gfpZone(GFP_KERNEL); gfpZone(GFP_ATOMIC|__GFP_DMA); gfpZone(GFP_HIGHUSER); gfpZone(GFP_HIGHUSER_MOVABLE)
     gfpZone(GFP_KERNEL|__GFP_DMA32)`,
  );
});

zones.check('gfp-invalid', () => {
  zones.play(toy, 'gfpZone(__GFP_DMA); gfpZone(__GFP_DMA|__GFP_HIGHMEM)');
});

zones.check('zonelist-examples', () => {
  zones.play(toy, 'zonelist(ZONE_DMA); zonelist(ZONE_NORMAL); zonelist(ZONE_MOVABLE)');
});

zones.check('watermark-examples', () => {
  zones.play(
    toy,
    `watermarkOk(ZONE_NORMAL, 2, 28, ZONE_NORMAL); watermarkOk(ZONE_NORMAL, 2, 29, ZONE_NORMAL)
     watermarkOk(ZONE_DMA, 0, 11, ZONE_NORMAL); watermarkOk(ZONE_DMA, 0, 12, ZONE_NORMAL)`,
  );
});

zones.check('discount-examples', () => {
  zones.play(
    toy,
    `minWatermark(ZONE_NORMAL, GFP_KERNEL); minWatermark(ZONE_NORMAL, GFP_NOWAIT)
     minWatermark(ZONE_NORMAL, GFP_KERNEL|__GFP_HIGH); minWatermark(ZONE_NORMAL, GFP_ATOMIC)`,
  );
});

zones.check('alloc-and-free', () => {
  zones.play(
    toy,
    `a = allocPages(GFP_KERNEL, 2); b = allocPage(GFP_HIGHUSER); c = allocPage(GFP_KERNEL|__GFP_DMA)
     freePages(a); freePages(b); freePages(c)`,
  );
});

zones.check('fallback', () => {
  // A mask of 0 allows no reclaim of any kind, so this needs nothing from part 5.
  zones.play(toy, 'setFree(ZONE_NORMAL, 11); setFree(ZONE_DMA, 8); 7 x allocPage(0)');
});

zones.check('reclaim-examples', () => {
  zones.play(
    toy,
    `setFree(ZONE_NORMAL, 8); setFree(ZONE_DMA, 0); reclaimable(ZONE_NORMAL, files, 1)
     allocPage(GFP_NOWAIT); allocPage(GFP_NOFS); allocPage(GFP_KERNEL); allocPage(GFP_KERNEL)`,
  );
});

zones.check('address-examples', () => {
  zones.play(toy, 'pageAddress(17); pageAddress(50); getFreePages(GFP_KERNEL, 1); getFreePage(GFP_HIGHUSER)');
});

zones.check('zero-examples', () => {
  zones.play(toy, 'allocPage(GFP_KERNEL|__GFP_ZERO); allocPages(GFP_KERNEL|__GFP_ZERO, 1)');
});
