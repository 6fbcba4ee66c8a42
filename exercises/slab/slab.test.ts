import { exercise, profile } from 'kmemlab/testing';

const slab = exercise('slab');
const toy = profile('toy');

slab.check('first-objects', () => {
  slab.play(
    toy,
    'c = kmemCacheCreate(40, 8); d = kmemCacheCreate(100, 64); 3 x kmemCacheAlloc(c, GFP_KERNEL); 3 x kmemCacheAlloc(d, GFP_KERNEL)',
  );
});

slab.check('several-slabs', () => {
  slab.play(toy, 'c = kmemCacheCreate(1000, 8); 70 x kmemCacheAlloc(c, GFP_KERNEL)');
});

slab.check('reuse-example', () => {
  slab.play(
    toy,
    `c = kmemCacheCreate(1024, 8); a = kmemCacheAlloc(c, GFP_KERNEL); 40 x kmemCacheAlloc(c, GFP_KERNEL)
     kmemCacheFree(c, a); 40 x kmemCacheAlloc(c, GFP_KERNEL)`,
  );
});

slab.check('shrink-example', () => {
  slab.play(
    toy,
    'c = kmemCacheCreate(64, 8); a = kmemCacheAlloc(c, GFP_KERNEL); kmemCacheShrink(c); kmemCacheFree(c, a); kmemCacheShrink(c)',
  );
});

slab.check('bad-free-double', () => {
  slab.play(
    toy,
    'c = kmemCacheCreate(64, 8); kmemCacheAlloc(c, GFP_KERNEL); a = kmemCacheAlloc(c, GFP_KERNEL); kmemCacheFree(c, a); kmemCacheFree(c, a)',
  );
});

slab.check('flag-examples', () => {
  slab.play(
    toy,
    'c = kmemCacheCreate(64, 8, dma); d = kmemCacheCreate(64, 8, normal); kmemCacheAlloc(c, GFP_ATOMIC); kmemCacheAlloc(d, GFP_HIGHUSER)',
  );
});
