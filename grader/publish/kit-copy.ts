/** The files of the kit that leave it. Each list says what may go in, so a new file stays out until it is added. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from '../../harness/kit-root';
import { type Course, publicCourse } from '../course/course';
import { forEdition } from '../course/edition';
import { withPoints } from '../course/points-table';
import type { Files } from '../files/file-map';
import { installedVersion, isProductCode, kitFiles, kitPackage } from '../files/kit';
import { asJson } from '../files/write';
import { PACKED_COURSE } from '../run/local';

/** What runs a public suite and draws its results. */
const FOR_STUDENTS = [
  'LICENSE',
  ...['README', 'GLOSSARY', 'TYPESCRIPT'].map((page) => `exercises/${page}.md`),
  'harness',
  ...['child.cjs', 'load.cjs', 'student.cjs', 'tsconfig.json'].map((file) => `grader/bin/${file}`),
  'workbench',
  ...['student', 'shared-commands', 'run-cli'].map((name) => `grader/cli/${name}.ts`),
  ...['course', 'files', 'intake', 'report', 'run', 'score'].map((folder) => `grader/${folder}`),
  'templates/pages',
];

/** Packages that only the commands for staff use. */
const STAFF_PACKAGES = ['cli-progress', 'csv-parse', 'csv-stringify', 'read-excel-file', 'yaml'];

export function copyOf(paths: string[]): Files {
  return new Map(paths.map((path) => [path, readFileSync(join(KIT_ROOT, path))]));
}

export const shippedFiles = (...paths: string[]): Files => copyOf(kitFiles(...paths).filter(isProductCode));

/** The very versions that are installed here, so that a copy counts the same steps as this kit does. */
export function pinnedDependencies(audience: 'students' | 'staff'): Record<string, string> {
  const names = Object.keys(kitPackage().dependencies).filter(
    (name) => audience === 'staff' || !STAFF_PACKAGES.includes(name),
  );
  return Object.fromEntries(names.map((name) => [name, installedVersion(name)]));
}

/** The course's exercises and the code that checks them, with no solution, hidden suite or secret. */
export function publicKit(course: Course): Files {
  const files = shippedFiles(...FOR_STUDENTS);
  for (const exercise of course.exercises) {
    const { id } = exercise;
    const own = copyOf(
      kitFiles(
        ...['README.md', 'manifest.json', `${id}.ts`, `${id}.test.ts`].map(
          (file) => `exercises/${id}/${file}`,
        ),
      ),
    );
    for (const [path, content] of own) {
      files.set(
        path,
        path.endsWith('README.md')
          ? forEdition(withPoints(content.toString(), exercise), course.edition)
          : content,
      );
      if (path.endsWith(`/${id}.ts`)) files.set(`grader/starters/${id}.starter`, content);
    }
  }
  return files.set(PACKED_COURSE, asJson(publicCourse(course)));
}
