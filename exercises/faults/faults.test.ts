import { exercise, profile } from 'kmemlab/testing';

const faults = exercise('faults');
const toy = profile('toy');

// read and write are what the process does. When the MMU refuses one, your handleFault is called.

faults.check('reserve-examples', () => {
  faults.play(
    toy,
    'mmap(0x4000, 8192, writable); mmap(0x5000, 4096, writable); mmap(0x6000, 1, readonly); mmap(0x9008, 4096, writable)',
  );
});

faults.check('touch-examples', () => {
  faults.play(
    toy,
    'mmap(0x4000, 3*4096, writable); write(0x4010); write(0x4020); read(0x6fff); write(0x6000)',
  );
});

faults.check('protection-examples', () => {
  faults.play(toy, 'mmap(0x4000, 4096, readonly); write(0x4000); read(0x4000); write(0x4000); read(0x5000)');
});

faults.check('unmap-example', () => {
  faults.play(toy, 'mmap(0x4000, 3*4096, writable); write(0x4000); write(0x6000); munmap(0x4000, 3*4096)');
});

faults.check('split-example', () => {
  faults.play(
    toy,
    'mmap(0x4000, 3*4096, writable); munmap(0x5000, 4096); read(0x4000); read(0x5000); write(0x6000)',
  );
});

faults.check('oom-example', () => {
  // `failAt n` makes the nth request for memory in that call fail.
  faults.play(toy, 'mmap(0x4000, 4096, writable); write(0x4000) failAt 1; write(0x4000)');
});
