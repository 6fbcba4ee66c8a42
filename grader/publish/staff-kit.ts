/** Copies of the kit and the course that can run hidden checks. They are for staff, and still hold no solution. */
import { dirname, resolve } from 'node:path';
import { catalog } from '../../harness/catalog/catalog';
import { SOLUTION_FINGERPRINTS, solutionFingerprint } from '../class/fingerprint';
import { loadCourse, readCourseFile, type CourseFile } from '../course/course';
import { PUBLIC_SEED } from '../course/planned-checks';
import { bundledSuite } from '../course/suite-bundle';
import { merged, type Files } from '../files/file-map';
import { kitFiles, kitPackage } from '../files/kit';
import { asJson } from '../files/write';
import { bundlesNamed, copyOf, FOR_STUDENTS, manifestOfCopy, projectFiles, shippedFiles } from './kit-copy';

export async function staffKit(): Promise<Files> {
  const fingerprints = await Promise.all(
    catalog().map(async ({ id }) => [id, await solutionFingerprint(id)]),
  );
  const { bin, exports } = kitPackage();
  return merged(
    shippedFiles(
      ...FOR_STUDENTS,
      ...bundlesNamed('kmemlab', 'platform'),
      'dist/suites',
      'dist/packages.json',
      'grader',
      'workbench',
      'docs/students.md',
    ),
    copyOf(kitFiles('exercises', 'grader/suites')),
    projectFiles({ ...manifestOfCopy(), exports, bin }),
    [[SOLUTION_FINGERPRINTS, asJson(Object.fromEntries(fingerprints))]],
  );
}

/** The course with everything that it refers to, under fixed names. */
export function courseCopy(path: string | undefined, only: string[]): Files {
  const file: CourseFile = path === undefined ? { formatVersion: 1 } : readCourseFile(path);
  if (only.length > 0) {
    file.exercises = Object.fromEntries(only.map((id) => [id, file.exercises?.[id] ?? {}]));
    file.suites = file.suites?.filter(({ exercise }) => only.includes(exercise));
  }
  const { seed } = loadCourse(path);
  const originals = [...new Set(file.suites?.map((suite) => resolve(dirname(path ?? '.'), suite.file)))];
  const nameOf = (original: string): string => `suites/${originals.indexOf(original) + 1}.test.ts`;
  const suites = file.suites?.map((suite) => ({
    ...suite,
    file: nameOf(resolve(dirname(path ?? '.'), suite.file)),
  }));
  const hasSeed = seed !== PUBLIC_SEED;
  return merged(
    [
      [
        'course.json',
        asJson({ ...file, $schema: undefined, seedFile: hasSeed ? 'seed.txt' : undefined, suites }),
      ],
    ],
    hasSeed ? [['seed.txt', `${seed}\n`]] : [],
    originals.map((original) => [nameOf(original), bundledSuite(original)] as const),
  );
}

/** No more than a platform's entry point needs. */
export const gradingKit = (): Files =>
  merged(
    shippedFiles(
      'LICENSE',
      'harness/recordings',
      'grader/run',
      ...[
        'platform.cjs',
        'type-thread.cjs',
        'kernel.cjs',
        'testing.cjs',
        'NOTICES.txt',
        'engine.wasm',
        'types.json',
        'suites',
      ].map((name) => `dist/${name}`),
    ),
    copyOf(kitFiles('exercises', 'grader/suites')),
    [['package.json', asJson(manifestOfCopy())]],
  );
