/** `npm run unseen -- FOLDER [SEED]`: grades programs that were written without sight of the suites. */
import { loadCourse } from '../../grader/course/course';
import { submissionWith } from '../../grader/intake/read-submission';
import { jobFor } from '../../grader/run/job';
import '../../grader/run/node-supplies';
import { Pool } from '../../grader/run/pool';
import type { ExerciseResult } from '../../grader/score/results';
import { scoreExercise } from '../../grader/score/score';
import { LATEST_EDITION } from '../../harness/referee/rulebook';
import { changedLines, functionAround } from './changes';
import { samplesIn, type Sample } from './programs';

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

function reportFeedback(all: Graded[]): void {
  const told = all.flatMap(({ exercise, name, text, mistake, result }) => {
    // A slow design has a second thing wrong with it.
    const design = all.find(
      (each) => each.exercise === exercise && !each.mistake && each.name === mistake?.design,
    );
    const causes = result.causes.filter(
      ({ rule }) => !design?.result.causes.some((own) => own.rule.id === rule.id),
    );
    if (!mistake || causes.length === 0) return [];
    const [{ rule, suspects = [], misconception }] = causes;
    const changed = changedLines(mistake.original, text);
    const first = suspects[0] && functionAround(text, suspects[0].line);
    if (misconception) console.log(`Likely cause: "${misconception.name}", for ${exercise}: ${name}`);
    return {
      'A changed line is among the suspects': suspects.some(({ line }) => changed.includes(line)),
      'The first suspect is in a changed function':
        !!first && changed.some((line) => functionAround(text, line) === first),
      'The first rule is one that the mistake breaks': mistake.rules.includes(rule.id),
      'Told as one cause': causes.length === 1,
    };
  });
  for (const what of Object.keys(told[0] ?? {}) as (keyof (typeof told)[0])[])
    console.log(`${what}: ${told.filter((each) => each[what]).length} of ${told.length}`);
}

async function main(pool: Pool): Promise<void> {
  const [folder, seed = 'public'] = process.argv.slice(2);
  const graded = samplesIn(folder).map(async (sample): Promise<Graded> => {
    const course = { ...loadCourse(undefined, [sample.exercise]), seed, edition: LATEST_EDITION };
    const outcomes = await pool.run(jobFor(course, submissionWith({ [sample.exercise]: sample.text })));
    return { ...sample, result: scoreExercise(course.exercises[0], outcomes[sample.exercise]) };
  });
  const all = await Promise.all(graded);
  reportScores(all);
  reportFeedback(all);
}

const pool = new Pool();
void main(pool).finally(() => pool.close());
