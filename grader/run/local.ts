/** A student's own repository: its course and its files. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalog } from '../../harness/catalog/catalog';
import { loadCourse, publicCourse, type Course } from '../course/course';
import { WORK_ROOT } from '../files/roots';
import type { Choice } from '../intake/choose';
import { readSubmission } from '../intake/read-submission';
import { type Submission } from '../intake/submission';

/** Where a handout keeps its course, already worked out. */
export const PACKED_COURSE = 'grader/course/packed.json';

export const isHandout = (): boolean => existsSync(join(WORK_ROOT, PACKED_COURSE));

/** The public checks of the course that this copy of the kit was made for. In a checkout, those of every exercise. */
export function localCourse(): Course {
  if (isHandout()) return JSON.parse(readFileSync(join(WORK_ROOT, PACKED_COURSE), 'utf8')) as Course;
  return publicCourse(
    loadCourse(
      undefined,
      catalog().map(({ id }) => id),
    ),
  );
}

/** The student's work: everything under `exercises`, with paths as their editor shows them. */
export async function localSubmission(ids: string[]): Promise<Submission> {
  const { sources, files } = await readSubmission(join(WORK_ROOT, 'exercises'), ids);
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
