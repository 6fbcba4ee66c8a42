/** The files of the kit that leave it. Each list says what may go in, so a new file stays out until it is added. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publicCourse, type Course } from '../course/course';
import { forEdition } from '../course/edition';
import { withPoints } from '../course/points-table';
import type { RubricExercise } from '../course/rubric';
import { handoutPath } from '../course/site';
import { merged, type Files } from '../files/file-map';
import { isProductCode, kitFiles, kitPackage, readKitFile } from '../files/kit';
import { KIT_ROOT } from '../files/roots';
import { asJson } from '../files/write';
import { PACKED_COURSE } from '../run/local';
import { lockfileFor, pinnedDependencies, type Project } from './lockfile';

export const bundlesNamed = (...names: string[]): string[] =>
  names.flatMap((name) => [`dist/${name}.cjs`, `dist/${name}.cjs.map`]);

/** What runs a public suite and draws its results, and the source that an editor or a debugger leads to. */
export const FOR_STUDENTS = [
  'LICENSE',
  ...bundlesNamed('student', 'worker', 'type-thread', 'local-session', 'kernel', 'testing'),
  ...['NOTICES.txt', 'engine.wasm', 'types.json', 'declarations', 'suites/public'].map(
    (name) => `dist/${name}`,
  ),
  'harness',
  'grader/run',
  'workbench/reporter.cjs',
];

export const SHARED_PAGES = ['README', 'GLOSSARY', 'TYPESCRIPT'].map((page) => `exercises/${page}.md`);

export function copyOf(paths: string[]): Files {
  return new Map(paths.map((path) => [path, readFileSync(join(KIT_ROOT, path))]));
}

export const shippedFiles = (...paths: string[]): Files => copyOf(kitFiles(...paths).filter(isProductCode));

/** The `package.json` of a copy, which has nothing to build. */
export function manifestOfCopy(): Project {
  const { name, version, license, type, engines, exports } = kitPackage();
  const code = Object.entries(exports).filter(([path]) => !path.endsWith('.json'));
  return {
    name,
    version,
    license,
    type,
    engines,
    exports: Object.fromEntries(code),
    dependencies: pinnedDependencies(),
  };
}

/** What makes a folder a project of its own, for `npm ci`. */
export const projectFiles = (manifest: Project): Files =>
  new Map([
    ['package.json', asJson(manifest)],
    ['package-lock.json', lockfileFor(manifest)],
  ]);

/** With the course's own points and rules. */
export const handoutOf = (exercise: RubricExercise, { edition }: Course): string =>
  forEdition(withPoints(readKitFile(handoutPath(exercise.id)), exercise), edition);

/** The course and its exercises, with no solution, hidden suite or secret. */
export function publicExercises(course: Course): Files {
  return merged(
    copyOf(SHARED_PAGES),
    ...course.exercises.map((exercise) => {
      const { id } = exercise;
      const code = copyOf(kitFiles(`exercises/${id}/${id}.ts`, `exercises/${id}/${id}.test.ts`));
      return code.set(handoutPath(id), handoutOf(exercise, course));
    }),
    [[PACKED_COURSE, asJson({ formatVersion: 1, ...publicCourse(course) })]],
  );
}
