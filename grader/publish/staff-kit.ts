/** Copies of the kit and the course that can run hidden checks. They are for staff, and still hold no solution. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { create } from 'tar';
import { catalog } from '../../harness/catalog/catalog';
import { SOLUTION_FINGERPRINTS, solutionFingerprint } from '../class/fingerprint';
import { type CourseFile, loadCourse, PUBLIC_SEED, readCourseFile } from '../course/course';
import { bundledSuite } from '../course/suite-bundle';
import { type Files, merged } from '../files/file-map';
import { kitFiles, kitPackage } from '../files/kit';
import { asJson, writeAtomically } from '../files/write';
import { copyOf, pinnedDependencies, shippedFiles } from './kit-copy';

export async function staffKit(): Promise<Files> {
  const fingerprints = await Promise.all(
    catalog().map(async ({ id }) => [id, await solutionFingerprint(id)]),
  );
  const { name, version, license, type, engines, bin } = kitPackage();
  return merged(
    shippedFiles(
      'LICENSE',
      'tsconfig.json',
      'harness',
      'grader',
      'workbench',
      'templates',
      'docs/students.md',
    ),
    copyOf(kitFiles('exercises', 'grader/suites')),
    [
      [SOLUTION_FINGERPRINTS, asJson(Object.fromEntries(fingerprints))],
      [
        'package.json',
        asJson({ name, version, license, type, engines, bin, dependencies: pinnedDependencies('staff') }),
      ],
    ],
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

/** A gzipped tar of the files, and of whatever `addTo` puts beside them. */
export async function tarball(files: Files, options: { addTo?(folder: string): void } = {}): Promise<Buffer> {
  const folder = mkdtempSync(join(tmpdir(), 'kmemlab-'));
  try {
    for (const [path, content] of files) writeAtomically(join(folder, path), content);
    options.addTo?.(folder);
    const tops = [...new Set([...files.keys()].map((path) => path.split('/')[0]))];
    // Windows has no executable bit to copy, and the bundler's binary needs one.
    const onWriteEntry = (entry: { stat?: { mode: number } }): void =>
      void (entry.stat && (entry.stat.mode |= 0o755));
    return await buffer(
      Readable.from(create({ cwd: folder, gzip: true, portable: true, onWriteEntry }, tops)),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
