import { exercise, machineWith } from 'kmemlab/testing';

const freelist = exercise('freelist');
const LOOK = 'countFree(); countFragments(); largestFragment()';

freelist.check('boot-example', () => {
  freelist.play(machineWith([2, 6], [10, 20]), LOOK);
});

freelist.check('alloc-examples', () => {
  freelist.play(machineWith([8, 16]), `allocFrames(3); ${LOOK}; allocFrames(6); allocFrames(5); ${LOOK}`);
});

freelist.check('free-example', () => {
  freelist.play(machineWith([8, 12]), `a = allocFrames(4); freeFrames(a); ${LOOK}; allocFrames(4)`);
});

freelist.check('coalesce-example', () => {
  freelist.play(
    machineWith([8, 16]),
    `a = allocFrames(3); b = allocFrames(2); c = allocFrames(3)
     freeFrames(a); freeFrames(c); ${LOOK}; allocFrames(4)
     freeFrames(b); ${LOOK}`,
  );
});

freelist.check('bad-free-double', () => {
  freelist.play(machineWith([8, 12]), `a = allocFrames(4); freeFrames(a); freeFrames(a); ${LOOK}`);
});
