import { machineWith } from '../../machine/profiles';
import type { QuestionMaker } from '../../referee/question';

export const questions: QuestionMaker[] = [
  (random) => {
    const [start, [a, b, c]] = [random.int(2, 30), [1, 2, 3].map(() => random.int(1, 4))];
    return {
      machine: machineWith([start, start + 16]),
      calls: `a = allocFrames(${a}); b = allocFrames(${b}); freeFrames(a); c = allocFrames(${c})`,
      given: `Frames ${start} to ${start + 15} start as one fragment.`,
      ask: 'Which frame is c?',
      isOpen: true,
    };
  },
  (random) => ({
    machine: machineWith([0, 16]),
    calls: `a = allocFrames(${random.int(1, 5)}); b = allocFrames(${random.int(1, 5)}); freeFrames(${random.pick(['a', 'b'])}); countFree()`,
    given: 'Frames 0 to 15 start as one fragment.',
    ask: 'What does the last call return?',
  }),
];
