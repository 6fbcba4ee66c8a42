/**
 * `npm run mutate -- [ID...]`: do the suites notice every small change to a reference solution?
 *
 * A mutant that keeps full marks is either a gap in the suites, or still a correct solution. Those of the
 * second kind are listed in still-correct.yaml, each with the reason.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { loadCourse } from '../../grader/course/course';
import { submissionWith } from '../../grader/intake/read-submission';
import { jobFor } from '../../grader/run/job';
import '../../grader/run/node-supplies';
import { Pool } from '../../grader/run/pool';
import { referenceOf } from '../../grader/verify/samples';
import { mutantsOf } from './mutants';

const TARGET = 0.98;

/** By exercise, and then by reason. */
const stillCorrect = parse(readFileSync(join(__dirname, 'still-correct.yaml'), 'utf8')) as Record<
  string,
  Record<string, string[]> | undefined
>;

async function main(pool: Pool): Promise<void> {
  const course = loadCourse(undefined, process.argv.slice(2));
  let [caught, wrong] = [0, 0];
  for (const exercise of course.exercises) {
    const { id } = exercise;
    const graded = mutantsOf(referenceOf(id)).map(async ({ name, text }) => {
      const outcomes = await pool.run({
        ...jobFor(course, submissionWith({ [id]: text }), [exercise]),
        stopAtFirstFailure: true,
      });
      return { name, rule: outcomes[id].failures[0]?.rule.id };
    });
    const mutants = (await Promise.all(graded)).filter(({ rule }) => rule !== 'code/compiles');
    const excused = Object.values(stillCorrect[id] ?? {}).flat();
    const survivors = mutants.filter(({ rule }) => !rule).map(({ name }) => name);
    const gaps = survivors.filter((name) => !excused.includes(name));
    const killed = mutants.length - survivors.length;
    console.log(
      `${id}: ${mutants.length} mutants; ${killed} lose points, ${survivors.length - gaps.length} are still correct, ${gaps.length} survive`,
    );
    for (const name of gaps) console.log(`  survives: ${name}`);
    for (const name of excused.filter((each) => !survivors.includes(each)))
      console.log(`  listed as still correct, but loses points or is gone: ${name}`);
    caught += killed;
    wrong += killed + gaps.length;
  }
  console.log(
    `${caught} of the ${wrong} that change specified behaviour lose points: ${((100 * caught) / wrong).toFixed(1)}% (target ${100 * TARGET}%)`,
  );
  if (caught / wrong < TARGET) process.exitCode = 1;
}

const pool = new Pool();
void main(pool).finally(() => pool.close());
