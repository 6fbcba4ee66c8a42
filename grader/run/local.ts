/** A student's own repository: its course, its files, and a session for plain Jest. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { catalog } from '../../harness/catalog/catalog';
import { inert, notACommand } from '../../harness/explain/plain-text';
import { KIT_ROOT } from '../../harness/kit-root';
import { UsageError } from '../../harness/usage-error';
import type { RubricExercise } from '../course/rubric';
import { Session } from '../../harness/testing/session';
import { type Course, loadCourse, publicCourse } from '../course/course';
import { readKitFile } from '../files/kit';
import type { Choice } from '../intake/choose';
import { readSubmission, type Submission } from '../intake/submission';
import { planFor } from './job';
import { engineFor, programOf } from './load';

/** Where a handout keeps its course, already worked out. It travels with the code that reads it. */
export const PACKED_COURSE = 'grader/course/packed.json';

export const isHandout = (): boolean => existsSync(join(KIT_ROOT, PACKED_COURSE));

/** The public checks of the course that this copy of the kit was made for. In a checkout, those of every exercise. */
export function localCourse(): Course {
  if (isHandout()) return JSON.parse(readKitFile(PACKED_COURSE)) as Course;
  return publicCourse(
    loadCourse(
      undefined,
      catalog().map(({ id }) => id),
    ),
  );
}

/** The student's work: everything under `exercises`, with paths as their editor shows them. */
export async function localSubmission(ids: string[]): Promise<Submission> {
  const { sources, files } = await readSubmission(join(KIT_ROOT, 'exercises'), ids);
  const choiceFor = (id: string): Choice => {
    // The file that the student is told to edit is the one that runs, whatever copies lie about.
    const choice = sources.has(`${id}/${id}.ts`) ? { path: `${id}/${id}.ts` } : files[id];
    return 'path' in choice ? { ...choice, path: `exercises/${choice.path}` } : choice;
  };
  return {
    sources: new Map([...sources].map(([path, text]) => [`exercises/${path}`, text])),
    files: Object.fromEntries(ids.map((id) => [id, choiceFor(id)])),
  };
}

/** Those of these ids that the course has. */
export const idsIn = ({ exercises }: Course, ids: string[]): string[] =>
  ids.filter((id) => exercises.some((each) => each.id === id));

export function exerciseIn({ exercises }: Course, id: string): RubricExercise {
  const exercise = exercises.find((each) => each.id === id);
  if (exercise) return exercise;
  throw new UsageError(
    `Your course has no exercise '${id.slice(0, 40)}'. It has: ${exercises.map((each) => each.id).join(', ')}.`,
  );
}

export function localSession(log: (prints: string) => void): Session {
  const course = localCourse();
  return new Session({
    checksOf: (id) => planFor(exerciseIn(course, id), course.seed).checks,
    async load(id) {
      const exercise = exerciseIn(course, id);
      return programOf(await localSubmission(exercise.runs), exercise, engineFor(course));
    },
    placesAtOnce: true,
    onPrints: (prints) => log(inert(prints).trimEnd().split('\n').map(notACommand).join('\n')),
  });
}
