/** Which checks a course has, and what each is worth. */
import { type Check, type Manifest } from '../../harness/catalog/catalog';
import { UsageError } from '../../harness/usage-error';

export interface ExerciseChoice {
  points?: number;
  parts?: Record<string, number>;
  due?: string;
}

export interface ExtraCheck extends Check {
  part: string;
}

export interface RubricPart {
  id: string;
  /** Its number in the handout, whichever other parts the course leaves out. */
  number: number;
  title: string;
  hints: string[];
  checks: Check[];
}

export interface RubricExercise {
  id: string;
  title: string;
  /** The exercises whose files it runs: usually just itself. */
  runs: string[];
  parts: RubricPart[];
  /** In place of the course's due time. */
  due?: string;
  /** The instructor's own suites, as absolute paths. */
  extraSuites: string[];
  /** The ids of all checks in its suites, including those of parts that the course leaves out. */
  declared: string[];
}

/** Points are kept to hundredths, and added as whole numbers so that no sum drifts. */
export const total = (points: number[]): number =>
  points.reduce((sum, each) => sum + Math.round(100 * each), 0) / 100;

export const checksOf = ({ parts }: { parts: { checks: Check[] }[] }): Check[] =>
  parts.flatMap((part) => part.checks);

export const pointsOf = (checks: Check[]): number => total(checks.map(({ points }) => points));

/** The exercises whose files these need. */
export const filesNeededBy = (exercises: { runs: string[] }[]): string[] => [
  ...new Set(exercises.flatMap(({ runs }) => runs)),
];

/** Those of these ids that the course has. */
export const idsIn = ({ exercises }: { exercises: RubricExercise[] }, ids: string[]): string[] =>
  ids.filter((id) => exercises.some((each) => each.id === id));

export function exerciseIn({ exercises }: { exercises: RubricExercise[] }, id: string): RubricExercise {
  const exercise = exercises.find((each) => each.id === id);
  if (exercise) return exercise;
  throw new UsageError(
    `Your course has no exercise '${id.slice(0, 40)}'. It has: ${exercises.map((each) => each.id).join(', ')}.`,
  );
}

/** Rounds the running total rather than each share, so that the shares add up exactly. */
function scaleTo(points: number, checks: Check[]): void {
  const whole = pointsOf(checks);
  let [weight, given] = [0, 0];
  for (const check of checks) {
    weight += check.points;
    const upToHere = Math.round((100 * points * weight) / whole);
    [check.points, given] = [(upToHere - given) / 100, upToHere];
  }
}

export function rubricFor(manifest: Manifest, choice: ExerciseChoice, extras: ExtraCheck[]): RubricPart[] {
  const where = `exercises.${manifest.id}`;
  const ids = manifest.parts.map(({ id }) => id);
  const unknown = [...Object.keys(choice.parts ?? {}), ...extras.map(({ part }) => part)].find(
    (id) => !ids.includes(id),
  );
  if (unknown !== undefined) {
    const path = Object.hasOwn(choice.parts ?? {}, unknown) ? `${where}.parts` : 'suites';
    throw new UsageError(
      `${path} names the part "${unknown}", which ${manifest.id} does not have. Allowed: ${ids.join(', ')}.`,
    );
  }
  const all = manifest.parts.map((part, i) => ({
    ...part,
    number: i + 1,
    checks: [...part.checks, ...extras.filter((extra) => extra.part === part.id)].map((check): Check => ({
      id: check.id,
      title: check.title,
      points: check.points,
      public: check.public,
    })),
  }));
  const repeated = checksOf({ parts: all }).find(
    ({ id }, i, checks) => checks.findIndex((other) => other.id === id) < i,
  );
  if (repeated)
    throw new UsageError(
      `suites declares the check "${repeated.id}", which ${manifest.id} already has. Choose another id.`,
    );

  const parts = all.filter(({ id }) => choice.parts?.[id] !== 0);
  if (parts.length === 0)
    throw new UsageError(`${where}.parts leaves out every part. Remove the exercise instead.`);
  for (const { id, checks } of parts) scaleTo(choice.parts?.[id] ?? pointsOf(checks), checks);
  if (choice.points !== undefined) scaleTo(choice.points, checksOf({ parts }));
  return parts;
}
