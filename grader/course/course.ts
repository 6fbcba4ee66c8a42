/** A course: what is graded, for how many points, and how much students are told. */
import { course as schema } from '#prepared/validators';
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { catalog, manifestOf } from '../../harness/catalog/catalog';
import { FIRST_EDITION } from '../../harness/referee/rulebook';
import { DEFAULT_LIMITS, type Limits } from '../../harness/sandbox/engine';
import { UsageError } from '../../harness/usage-error';
import { decodeText } from '../files/decode';
import { readUserFile } from '../files/text';
import { validator } from '../files/validate';
import { checkDeadline, type Deadline } from './deadline';
import { PUBLIC_SEED } from './planned-checks';
import { checksOf, rubricFor, type ExerciseChoice, type ExtraCheck, type RubricExercise } from './rubric';

export type FeedbackLevel = 'full' | 'rule' | 'score';

const SHORTEST_SEED = 16;

export interface CourseFile {
  formatVersion: 1;
  edition?: number;
  title?: string;
  seedFile?: string;
  exercises?: Record<string, ExerciseChoice>;
  feedback?: FeedbackLevel;
  limits?: Partial<Limits>;
  deadline?: Deadline;
  suites?: { file: string; exercise: string; checks: ExtraCheck[] }[];
}

export interface Course {
  title: string;
  /** Of the rules. */
  edition: number;
  seed: string;
  feedback: FeedbackLevel;
  limits: Limits;
  deadline?: Deadline;
  exercises: RubricExercise[];
}

const validate = validator<CourseFile>(schema);

export function readCourseFile(path: string): CourseFile {
  const text = decodeText(readUserFile(path, 'the course file'));
  let data: Partial<CourseFile> | null;
  try {
    data = JSON.parse(text) as Partial<CourseFile> | null;
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position ? ` on line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new UsageError(
      `${path} is not valid JSON${line}: ${message}. JSON has only straight double quotes, no comments and no comma before a closing bracket.`,
    );
  }
  if (typeof data?.formatVersion === 'number' && data.formatVersion > 1)
    throw new UsageError(`${path} is from a newer kmemlab. Update your copy.`);
  return validate(data, path);
}

function readSeed(path: string): string {
  const seed = decodeText(readUserFile(path, 'the seedFile')).trim();
  if (seed.length < SHORTEST_SEED)
    throw new UsageError(
      `The seed in ${path} could be guessed. It needs at least ${SHORTEST_SEED} characters.`,
    );
  return seed;
}

function courseFrom(file: CourseFile, folder: string, only: string[]): Course {
  const { exercises: choices, suites = [], deadline } = file;
  const inCourse = choices
    ? Object.keys(choices)
    : catalog()
        .filter((manifest) => manifest.default)
        .map(({ id }) => id);
  for (const id of inCourse) {
    if (catalog().some((manifest) => manifest.id === id)) continue;
    throw new UsageError(
      `exercises has the unknown key "${id}". Allowed: ${catalog()
        .map((manifest) => manifest.id)
        .join(', ')}.`,
    );
  }
  suites.forEach((suite, i) => {
    if (!inCourse.includes(suite.exercise))
      throw new UsageError(`suites.${i}.exercise is "${suite.exercise}". Allowed: ${inCourse.join(', ')}.`);
    if (!existsSync(resolve(folder, suite.file)))
      throw new UsageError(`suites.${i}.file is "${suite.file}", but there is no such file.`);
  });
  const wanted = only.length > 0 ? only : inCourse;
  checkDeadline(deadline, Object.fromEntries(inCourse.map((id) => [id, choices?.[id].due])));

  const exercises = catalog()
    .filter(({ id }) => wanted.includes(id))
    .map((manifest): RubricExercise => {
      const { id, title } = manifest;
      const own = suites.filter((suite) => suite.exercise === id);
      const runs = manifest.runs?.filter((layer) => inCourse.includes(layer) || only.includes(layer)) ?? [id];
      if (runs.length === 0)
        throw new UsageError(`exercises.${id} needs at least one of ${manifest.runs?.join(', ')} beside it.`);
      return {
        id,
        title,
        runs,
        due: choices?.[id]?.due,
        parts: rubricFor(
          manifest,
          choices?.[id] ?? {},
          own.flatMap((suite) => suite.checks),
        ),
        declared: [...manifest.parts, ...own].flatMap(({ checks }) => checks.map((check) => check.id)),
        extraSuites: [...new Set(own.map((suite) => resolve(folder, suite.file)))],
      };
    });
  return {
    title: file.title ?? 'kmemlab',
    edition: file.edition ?? FIRST_EDITION,
    seed: file.seedFile === undefined ? PUBLIC_SEED : readSeed(resolve(folder, file.seedFile)),
    feedback: file.feedback ?? 'full',
    limits: { ...DEFAULT_LIMITS, ...file.limits },
    deadline,
    exercises,
  };
}

/** Without a path, the default course. `only` replaces the course's choice of exercises. */
export function loadCourse(path?: string, only: string[] = []): Course {
  only.forEach(manifestOf);
  if (path === undefined) return courseFrom({ formatVersion: 1 }, '.', only);
  const file = readCourseFile(path);
  try {
    return courseFrom(file, dirname(path), only);
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${path} is not valid:\n  ${error.message}`) : error;
  }
}

/** The course as students may have it: no secret, no hidden check, nobody's extension. */
export function publicCourse(course: Course): Course {
  const exercises = course.exercises.map((exercise) => ({
    ...exercise,
    parts: exercise.parts.map((part) => ({ ...part, checks: part.checks.filter((check) => check.public) })),
    declared: checksOf(manifestOf(exercise.id)).map(({ id }) => id),
    extraSuites: [],
  }));
  const deadline = course.deadline && { ...course.deadline, extensions: undefined };
  return { ...course, seed: PUBLIC_SEED, deadline, exercises };
}
