import { Rulebook, Untraced } from './rulebook';

/** The rules of every exercise. exercises/README.md is their handout. */
export const common = new Rulebook(
  'code',
  {
    present: { text: 'The submission holds exactly one file for the exercise.' },
    compiles: { text: 'The file is valid TypeScript, and imports only kmemlab/kernel and your own files.' },
    finished: { text: 'Every function of the starter is exported, and its todo() is replaced.' },
    'no-throw': { text: 'No call ends in an exception.' },
    'return-type': { text: 'A function returns what its type says, and its numbers are whole.' },
    steps: { text: 'Every call ends within the limit on counted steps.' },
    memory: { text: 'Your own data stays within the memory limit.' },
    stack: { text: 'Calls nest at most about 1,000 deep.' },
    'no-false-bug': { text: 'A valid call never ends in BUG(), neither yours nor that of a layer below.' },
    'kernel-api': {
      text: 'You call only the layers that the handout lists, with arguments of the right type.',
    },
    'own-memory': { text: 'You read and write only memory that is mapped and is yours.' },
    expectation: { text: 'The code does what an extra check of your course expects.' },
    growth: { text: 'The counted steps of a call grow no faster than the handout allows.' },
  },
  {
    'bigint-mix': {
      name: 'A bigint meets a value that is not one',
      question:
        'Addresses are bigints, while sizes and frame numbers are numbers. Where do the two meet on this line, or is one side undefined?',
    },
    'bigint-fraction': {
      name: 'BigInt() was given a fraction',
      question:
        'A / in JavaScript does not round. Which division feeds this value, and which way should it be rounded?',
    },
    'undefined-for-null': {
      name: 'undefined where null was meant',
      question:
        'Which path leaves the function without a return, or returns the result of an empty pop() or get()?',
    },
    'frame-zero': {
      name: 'Code that works only when memory does not start at frame 0',
      question: 'The same calls work when memory starts at frame 1024. Does a 0 read as false, or as "none"?',
    },
    '32-bit': {
      name: 'Code that works only for low frame numbers',
      question:
        'The same calls work with all frames below 2 GiB. Where is a larger number cut short? <<, >> and & keep only 32 bits.',
    },
  },
);

/** A layer below, or the kernel's own check, found that the submission's call broke its contract. */
export class KernelBug extends Untraced {}

/** The scenario has asked the impossible of correct code, and ends here with no fault. */
export class Panic extends Error {}
