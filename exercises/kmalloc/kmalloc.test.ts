import { exercise, profile } from 'kmemlab/testing';

const kmalloc = exercise('kmalloc');
const toy = profile('toy');

kmalloc.check('class-examples', () => {
  kmalloc.play(
    toy,
    'sizeClass(1); sizeClass(64); sizeClass(65); sizeClass(100); sizeClass(8192); sizeClass(8193)',
  );
});

kmalloc.check('small-examples', () => {
  kmalloc.play(toy, 'kmalloc(24, GFP_KERNEL); kmalloc(24, GFP_KERNEL); kmalloc(700, GFP_KERNEL)');
});

kmalloc.check('large-examples', () => {
  kmalloc.play(
    toy,
    'kmalloc(8193, GFP_KERNEL); kmalloc(20000, GFP_KERNEL); kmalloc(KMALLOC_MAX_SIZE+1, GFP_KERNEL)',
  );
});

kmalloc.check('free-small', () => {
  kmalloc.play(toy, 'a = kmalloc(100, GFP_KERNEL); ksize(a); kfree(a)');
});

kmalloc.check('free-large', () => {
  kmalloc.play(toy, 'a = kmalloc(10000, GFP_KERNEL); ksize(a); kfree(a); kfree(a)');
});

kmalloc.check('zero-size-examples', () => {
  kmalloc.play(toy, 'a = kmalloc(0, GFP_KERNEL); kfree(a); kfree(null); kmalloc(1, GFP_KERNEL)');
});

kmalloc.check('flag-examples', () => {
  kmalloc.play(
    toy,
    'kmalloc(64, GFP_KERNEL|__GFP_DMA); kmalloc(64, GFP_ATOMIC); kmalloc(10000, GFP_HIGHUSER)',
  );
});

kmalloc.check('zeroing-examples', () => {
  kmalloc.play(toy, 'kzalloc(64, GFP_KERNEL); kzalloc(16384, GFP_KERNEL)');
});
