/** A student's own repository: its course, its files, and a session for plain Jest. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { catalog } from '../../harness/catalog/catalog';
import { inert, notACommand } from '../../harness/feedback/plain-text';
import { KIT_ROOT } from '../../harness/kit-root';
import { Session } from '../../harness/testing/session';
import { type Course, loadCourse, publicCourse } from '../course/course';
import { readKitFile } from '../files/kit';
import { readSubmission, type Submission } from '../intake/submission';
import { planFor } from './job';
import { programOf } from './load';

/** Where a handout or a bundle keeps its course, already worked out. It travels with the code that reads it. */
export const PACKED_COURSE = 'grader/course/packed.json';

/** The public checks of the course that this copy of the kit was made for. In a checkout, those of every exercise. */
export function localCourse(): Course {
  if (existsSync(join(KIT_ROOT, PACKED_COURSE))) return JSON.parse(readKitFile(PACKED_COURSE)) as Course;
  return publicCourse(loadCourse(undefined, catalog().map(({ id }) => id)));
}

/** The student's work: everything under `exercises`, with paths as their editor shows them. */
export async function localSubmission(ids: string[]): Promise<Submission> {
  const { sources, files } = await readSubmission(join(KIT_ROOT, 'exercises'), ids);
  return {
    sources: new Map([...sources].map(([path, text]) => [`exercises/${path}`, text])),
    files: Object.fromEntries(Object.entries(files).map(([id, choice]) => [id, choice.problem === undefined ? { ...choice, path: `exercises/${choice.path}` } : choice])),
  };
}

export function localSession(log: (prints: string) => void): Session {
  const course = localCourse();
  return new Session({
    checksOf: (id) => course.exercises.filter((exercise) => exercise.id === id).flatMap((exercise) => planFor(exercise, course.seed).checks),
    runsOf: (id) => course.exercises.find((exercise) => exercise.id === id)?.runs ?? [id],
    load: async (id) => programOf(await localSubmission([id]), id, course.limits),
    onPrints: (prints) => log(inert(prints).trimEnd().split('\n').map(notACommand).join('\n')),
  });
}
