import { exercise, profile } from 'kmemlab/testing';

const vmalloc = exercise('vmalloc');
const toy = profile('toy');
const x86 = profile('x86-64');

// In a scenario mapPage has one argument: the referee supplies the page.

vmalloc.check('arithmetic-examples', () => {
  vmalloc.play(
    toy,
    'areaSize(1); areaSize(4096); areaSize(4097); tableIndex(0, 0); tableIndex(0, 1); tableIndex(0, 2)',
  );
});

vmalloc.check('map-pae', () => {
  vmalloc.play(toy, 'mapPage(VMALLOC_START); mapPage(VMALLOC_START+0x1000); mapPage(VMALLOC_START+0x2000)');
});

vmalloc.check('map-x86-64', () => {
  vmalloc.play(x86, 'mapPage(VMALLOC_START+0x5000); mapPage(VMALLOC_START+0x40201000)');
});

vmalloc.check('to-page-examples', () => {
  vmalloc.play(
    toy,
    'vmallocToPage(0); mapPage(0); vmallocToPage(VMALLOC_START+100); vmallocToPage(VMALLOC_START+0x1000)',
  );
});

vmalloc.check('alloc-examples', () => {
  vmalloc.play(toy, 'vmalloc(100); vmalloc(3*4096); vmalloc(0); vmalloc(16*4096)');
});

vmalloc.check('free-examples', () => {
  vmalloc.play(toy, 'a = vmalloc(15*4096); vfree(a); b = vmalloc(15*4096); vfree(b); vfree(null)');
});

vmalloc.check('rollback-example', () => {
  // `failAt n` makes the nth request for memory in that call fail.
  vmalloc.play(toy, 'vmalloc(4*4096) failAt 5; vmalloc(15*4096)');
});

vmalloc.check('kv-examples', () => {
  // After fragment(0) no two free frames are adjacent.
  vmalloc.play(
    toy,
    'a = kvmalloc(8192, GFP_KERNEL); fragment(0); b = kvmalloc(8192, GFP_KERNEL); kvfree(a); kvfree(b)',
  );
});
