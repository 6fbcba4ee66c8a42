import { exercise, machineWith, recordedWorkload, script } from 'kmemlab/testing';

const boot = exercise('boot');

boot.check('boot-workload', () => {
  const calls = script();
  calls.replay(
    recordedWorkload('x86-64', 'pages', 'boot', 200),
    (order, gfp) => calls.keep('allocPages', gfp, order),
    (block) => calls.do('freePages', block),
  );
  calls.replay(
    recordedWorkload('x86-64', 'kmalloc', 'boot', 300),
    (size, gfp) => calls.keep('kmalloc', size, gfp),
    (block) => calls.do('kfree', block),
  );
  calls.do('vfree', calls.keep('vmalloc', 40_000));
  calls.do('sample');
  boot.play(machineWith([1, 4096]), calls);
});
