/** `npm run unseen -- FOLDER [SEED]`: grades programs that were written without sight of the suites. */
import { loadCourse } from '../../grader/course/course';
import { submissionWith } from '../../grader/intake/submission';
import { jobFor } from '../../grader/run/job';
import { Pool } from '../../grader/run/pool';
import type { ExerciseResult } from '../../grader/score/results';
import { scoreExercise } from '../../grader/score/score';
import { type Sample, samplesIn } from './programs';

type Graded = Sample & { result: ExerciseResult };

const lostParts = ({ result }: Graded): string[] =>
  result.parts.filter(({ score, maxScore }) => score < maxScore).map(({ id }) => id);

function reportScores(all: Graded[]): void {
  const [wrong, correct] = [all.filter(({ mistake }) => mistake), all.filter(({ mistake }) => !mistake)];
  const designOf = ({ exercise, mistake }: Graded): Graded | undefined =>
    correct.find((each) => each.exercise === exercise && each.name === mistake?.design);
  // A mistake in a slow design is not caught by losing what the design loses anyway.
  const survivors = wrong.filter((each) => each.result.score >= (designOf(each)?.result.score ?? 0));
  const docked = correct.filter((each) => lostParts(each).some((id) => id !== 'efficiency'));
  for (const { exercise, name } of survivors) console.log(`Loses nothing: ${exercise}: ${name}`);
  for (const each of correct.filter((one) => lostParts(one).length > 0)) {
    const { exercise, name, result } = each;
    console.log(
      `Correct, ${result.score}: ${exercise}: ${name} (${lostParts(each).join(', ')}): ${result.causes[0].message}`,
    );
  }
  console.log(`Wrong programs that lose points: ${wrong.length - survivors.length} of ${wrong.length}`);
  console.log(`Correct programs that lose more than efficiency: ${docked.length} of ${correct.length}`);
}

async function main(pool: Pool): Promise<void> {
  const [folder, seed = 'public'] = process.argv.slice(2);
  const graded = samplesIn(folder).map(async (sample): Promise<Graded> => {
    const course = { ...loadCourse(undefined, [sample.exercise]), seed };
    const outcomes = await pool.run(jobFor(course, submissionWith({ [sample.exercise]: sample.text })));
    return { ...sample, result: scoreExercise(course.exercises[0], outcomes[sample.exercise]) };
  });
  reportScores(await Promise.all(graded));
}

const pool = new Pool();
void main(pool).finally(() => pool.close());
