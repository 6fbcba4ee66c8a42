/** Proves one exercise of a course: right code keeps its points, and wrong code loses some. */
import { type Course, loadCourse } from '../course/course';
import { checksOf, type RubricExercise } from '../course/rubric';
import { starterOf, submissionWith } from '../intake/submission';
import { jobFor } from '../run/job';
import type { Pool } from '../run/pool';
import { type ExerciseResult, outOf } from '../score/results';
import { scoreExercise } from '../score/score';
import { handoutGaps } from './handout-gaps';
import { designsOf, type Mistake, mistakesOf, referenceOf, withMistake } from './samples';

const DESIGNS_NEEDED = 2;

export interface MistakeResult extends Mistake {
  result: ExerciseResult;
}

export interface Proof {
  id: string;
  solution: ExerciseResult;
  starter: ExerciseResult;
  designs: { name: string; results: ExerciseResult[] }[];
  mistakes: MistakeResult[];
  misses: string[];
}

export const isFull = ({ score, maxScore }: ExerciseResult): boolean => score === maxScore;
export const firstRule = ({ causes }: ExerciseResult): string | undefined => causes[0]?.rule.id;

const why = (result: ExerciseResult): string =>
  `${outOf(result)}; ${firstRule(result)}: ${result.causes[0]?.message}`;

function missesIn(
  { solution, starter, designs, mistakes }: Omit<Proof, 'misses'>,
  whole: RubricExercise,
): string[] {
  const isFailed = (id: string): boolean =>
    mistakes.some(({ result }) =>
      result.checks.some((check) => check.id === id && check.status !== 'passed'),
    );
  return [
    !isFull(solution) && `the solution scores ${why(solution)}`,
    starter.score > 0 && `the starter scores ${outOf(starter)}`,
    designs.length < DESIGNS_NEEDED &&
      `it needs ${DESIGNS_NEEDED} other correct designs, and has ${designs.length}`,
    ...designs.flatMap(({ name, results }) =>
      results
        .filter((result) => !isFull(result))
        .slice(0, 1)
        .map((result) => `the design ${name} scores ${why(result)}`),
    ),
    ...mistakes.map(({ name, result }) => isFull(result) && `the mistake "${name}" loses nothing`),
    ...mistakes.map(
      ({ name, result }) =>
        firstRule(result) === 'code/compiles' &&
        `the mistake "${name}" does not compile: ${result.causes[0].message}`,
    ),
    ...checksOf(whole).map(({ id }) => !isFailed(id) && `no mistake fails the check ${id}`),
    ...handoutGaps(whole),
  ].filter((miss) => miss !== false);
}

export async function prove(
  course: Course,
  exercise: RubricExercise,
  seeds: number,
  pool: Pool,
): Promise<Proof> {
  const { id, runs } = exercise;
  // Mistakes are held against all the parts: a course that leaves one out has chosen to let its mistakes through.
  const whole = { ...loadCourse(undefined, [id]).exercises[0], runs };
  const grade = async (
    rubric: RubricExercise,
    textOf: (layer: string) => string,
    seed = course.seed,
  ): Promise<ExerciseResult> => {
    const submission = submissionWith(Object.fromEntries(runs.map((layer) => [layer, textOf(layer)])));
    return scoreExercise(rubric, (await pool.run(jobFor({ ...course, seed }, submission, [rubric])))[id]);
  };
  const gradeDesign = async (index: number): Promise<Proof['designs'][number]> => {
    const allSeeds = Array.from({ length: seeds }, (_, n) => (n === 0 ? course.seed : `${course.seed}/${n}`));
    const results = await Promise.all(
      allSeeds.map((seed) => grade(exercise, (layer) => designsOf(layer)[index].text, seed)),
    );
    return { name: runs.map((layer) => designsOf(layer)[index].name).join(' + '), results };
  };
  const gradeMistake = async (mistake: Mistake): Promise<MistakeResult> => ({
    ...mistake,
    result: await grade(whole, (layer) =>
      layer === (mistake.in ?? id) ? withMistake(referenceOf(layer), mistake) : referenceOf(layer),
    ),
  });

  const designCount = Math.min(...runs.map((layer) => designsOf(layer).length));
  const [solution, starter, designs, mistakes] = await Promise.all([
    grade(exercise, referenceOf),
    grade(exercise, starterOf),
    Promise.all(Array.from({ length: designCount }, (_, index) => gradeDesign(index))),
    Promise.all(
      mistakesOf(id)
        .filter((mistake) => runs.includes(mistake.in ?? id))
        .map(gradeMistake),
    ),
  ]);
  const proof = { id, solution, starter, designs, mistakes };
  return { ...proof, misses: missesIn(proof, whole) };
}
