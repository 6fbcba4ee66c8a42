/** A made-up class, of the reference solutions, the other designs and the known mistakes. */
import { join } from 'node:path';
import { Random } from '../../harness/machine/random';
import { loadCourse } from '../../grader/course/course';
import { writeAtomically } from '../../grader/files/write';
import { starterOf } from '../../grader/intake/submission';
import { designsOf, mistakesOf, referenceOf, withMistake } from '../../grader/verify/samples';

export const EXERCISES = loadCourse().exercises.map(({ id }) => id);
const LOOPS_ONE_IN = 30;

export interface MadeUp {
  folder: string;
  /** Without a sandbox it would never finish. */
  loops: boolean;
}

const withEndlessLoop = (text: string): string =>
  text.replace(/(export function allocBlock\([^]*?\{\n)/, '$1  while (order >= 0);\n');

/** Each exercise has a mistake four times in ten and is untouched once in twenty, so nine submissions in ten lose points. */
export function makeClass(folder: string, size: number): MadeUp[] {
  const random = new Random('a class');
  const kinds = EXERCISES.map((id) => ({
    id,
    right: [referenceOf(id), ...designsOf(id).map(({ text }) => text)],
    wrong: mistakesOf(id)
      .filter(({ rule }) => rule !== 'code/steps')
      .map((mistake) => withMistake(referenceOf(id), mistake)),
  }));
  return Array.from({ length: size }, (_, n) => {
    const student = {
      folder: join(folder, `s${String(n).padStart(4, '0')}`),
      loops: n % LOOPS_ONE_IN === LOOPS_ONE_IN - 1,
    };
    for (const { id, right, wrong } of kinds) {
      const roll = random.int(1, 20);
      const text =
        student.loops && id === 'buddy'
          ? withEndlessLoop(right[0])
          : roll === 1
            ? starterOf(id)
            : random.pick(roll <= 9 ? wrong : right);
      // No two files are alike, so the cache of results never helps a first run.
      writeAtomically(join(student.folder, `${id}.ts`), `${text}\nexport const author = ${n};\n`);
    }
    return student;
  });
}
