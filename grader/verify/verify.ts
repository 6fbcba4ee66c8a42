/** Proves one exercise of a course: right code keeps its points, and wrong code loses some. */
import { LATEST_EDITION } from '../../harness/referee/rulebook';
import type { ExerciseOutcome } from '../../harness/testing/subject';
import { loadCourse, type Course } from '../course/course';
import { checksOf, type RubricExercise } from '../course/rubric';
import { submissionWith } from '../intake/read-submission';
import { starterOf } from '../intake/submission';
import { jobFor, type Job } from '../run/job';
import type { Pool } from '../run/pool';
import { outOf, type ExerciseResult } from '../score/results';
import { scoreExercise } from '../score/score';
import { handoutGaps } from './handout-gaps';
import { designsOf, mistakesOf, referenceOf, withMistake, type Mistake } from './samples';

const DESIGNS_NEEDED = 2;
/** There are many mistakes, so they are tried under one seed in this many. */
const SEEDS_PER_MISTAKE = 10;

export interface MistakeResult extends Mistake {
  result: ExerciseResult;
  /** Its scores under the other seeds that it was tried with. */
  otherScores: number[];
}

export interface Proof {
  id: string;
  solution: ExerciseResult;
  starter: ExerciseResult;
  designs: { name: string; results: ExerciseResult[] }[];
  mistakes: MistakeResult[];
  /** Situations that the generator did not reach with the solution, under some seed. */
  unreached: string[];
  misses: string[];
}

export const isFull = ({ score, maxScore }: ExerciseResult): boolean => score === maxScore;
export const firstRule = ({ causes }: ExerciseResult): string | undefined => causes[0]?.rule.id;

const why = (result: ExerciseResult): string =>
  `${outOf(result)}; ${firstRule(result)}: ${result.causes[0]?.message}`;

function missesIn(
  { solution, starter, designs, mistakes, unreached }: Omit<Proof, 'misses'>,
  whole: RubricExercise,
): string[] {
  const isFailed = (id: string): boolean =>
    mistakes.some(({ result }) =>
      result.checks.some((check) => check.id === id && check.status !== 'passed'),
    );
  return [
    !isFull(solution) && `the solution scores ${why(solution)}`,
    ...unreached.map((situation) => `the generator does not reach ${situation}`),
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
      ({ name, result, otherScores }) =>
        otherScores.some((score) => score !== result.score) &&
        `the score of the mistake "${name}" depends on the seed: ${[result.score, ...otherScores].join(', ')}`,
    ),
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
  // Mistakes are held against all the parts and rules: a course that leaves one out has chosen to let its mistakes through.
  const whole = { ...loadCourse(undefined, [id]).exercises[0], runs };
  const allSeeds = Array.from({ length: seeds }, (_, n) => (n === 0 ? course.seed : `${course.seed}/${n}`));
  const run = async (
    rubric: RubricExercise,
    textOf: (layer: string) => string,
    seed = course.seed,
    options: Partial<Job> = {},
  ): Promise<ExerciseOutcome> => {
    const submission = submissionWith(Object.fromEntries(runs.map((layer) => [layer, textOf(layer)])));
    return (
      await pool.run({
        ...jobFor({ ...course, seed }, submission, [rubric]),
        skipsSuspects: true,
        ...options,
      })
    )[id];
  };
  const grade = async (...args: Parameters<typeof run>): Promise<ExerciseResult> =>
    scoreExercise(args[0], await run(...args));
  const gradeDesign = async (index: number): Promise<Proof['designs'][number]> => ({
    name: runs.map((layer) => designsOf(layer)[index].name).join(' + '),
    results: await Promise.all(
      allSeeds.map((seed) => grade(exercise, (layer) => designsOf(layer)[index].text, seed)),
    ),
  });
  const gradeMistake = async (mistake: Mistake): Promise<MistakeResult> => {
    const textOf = (layer: string): string =>
      layer === (mistake.in ?? id) ? withMistake(referenceOf(layer), mistake) : referenceOf(layer);
    const [result, ...others] = await Promise.all(
      allSeeds
        .filter((_, n) => n % SEEDS_PER_MISTAKE === 0)
        .map((seed, n) => grade(whole, textOf, seed, { edition: LATEST_EDITION, isScoreOnly: n > 0 })),
    );
    return { ...mistake, result, otherScores: others.map(({ score }) => score) };
  };

  const designCount = Math.min(...runs.map((layer) => designsOf(layer).length));
  const [solutions, starter, designs, mistakes] = await Promise.all([
    Promise.all(allSeeds.map((seed) => run(exercise, referenceOf, seed))),
    grade(exercise, starterOf),
    Promise.all(Array.from({ length: designCount }, (_, index) => gradeDesign(index))),
    Promise.all(
      mistakesOf(id)
        .filter((mistake) => runs.includes(mistake.in ?? id))
        .map(gradeMistake),
    ),
  ]);
  const results = solutions.map((outcome) => scoreExercise(exercise, outcome));
  const solution = results.find((result) => !isFull(result)) ?? results[0];
  const unreached = [...new Set(solutions.flatMap((outcome) => outcome.unreached ?? []))];
  const proof = { id, solution, starter, designs, mistakes, unreached };
  return { ...proof, misses: missesIn(proof, whole) };
}
