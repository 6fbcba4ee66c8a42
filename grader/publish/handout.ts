/** The students' repository. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../harness/usage-error';
import type { Course } from '../course/course';
import { checksOf, pointsOf } from '../course/rubric';
import { kitPackage, readKitFile } from '../files/kit';
import { asJson, writeAtomically } from '../files/write';
import { isInside } from '../intake/folder';
import { renderFile } from '../report/templates';
import { type Files, merged, pinnedDependencies, publicKit } from './kit-copy';

/** What was written last time, so that a second run can tell its own files from a student's. */
const RECORD = 'grader/written.json';
const COMMANDS = ['watch', 'hint', 'replay', 'debug', 'submit', 'boot'];

/** npm would drop or rename a template whose own name began with a dot. */
const TEMPLATES = {
  '.gitattributes': 'gitattributes',
  '.gitignore': 'gitignore',
  '.github/workflows/checks.yml': 'github.yml',
  '.gitlab-ci.yml': 'gitlab.yml',
  '.vscode/launch.json': 'launch.json',
  'jest.config.cjs': 'jest.config.cjs',
  'tsconfig.json': 'tsconfig.json',
};

function handoutFiles(course: Course): Files {
  const exercises = course.exercises.map((exercise) => ({
    ...exercise,
    points: pointsOf(checksOf(exercise)),
  }));
  const guide = readKitFile('docs/students.md').replace(/^# .*\r?\n/, '');
  const packageFile = {
    name: 'kmemlab-work',
    private: true,
    type: 'commonjs',
    version: kitPackage().version,
    engines: kitPackage().engines,
    scripts: {
      test: 'jest',
      ...Object.fromEntries(COMMANDS.map((name) => [name, `node grader/bin/student.cjs ${name}`])),
    },
    dependencies: pinnedDependencies('students'),
  };
  return merged(
    publicKit(course),
    Object.entries(TEMPLATES).map(([path, name]) => [path, renderFile(`handout/${name}`)] as const),
    [
      [
        'README.md',
        renderFile('handout/README.md', { title: course.title, exercises, deadline: course.deadline, guide }),
      ],
      ['package.json', asJson(packageFile)],
    ],
  );
}

/** Git on Windows changes line endings, which is no edit. */
const hashOf = (content: string | Uint8Array): string =>
  createHash('sha256')
    .update(Buffer.from(content).toString('latin1').replaceAll('\r\n', '\n'), 'latin1')
    .digest('hex')
    .slice(0, 16);

function writtenBefore(folder: string): Record<string, string> {
  try {
    return {
      ...(JSON.parse(readFileSync(join(folder, RECORD), 'utf8')) as { files: Record<string, string> }).files,
    };
  } catch {
    return {};
  }
}

/** Replaces or removes a file only if it is still as an earlier run wrote it. Returns the files that it left alone. */
export function writeHandout(folder: string, course: Course): string[] {
  if (existsSync(join(folder, 'course.json')) || existsSync(join(folder, 'solutions'))) {
    throw new UsageError(
      `${folder} holds a course or solutions, which students must not get. Choose a folder of its own.`,
    );
  }
  const [files, before] = [handoutFiles(course), writtenBefore(folder)];
  const written: Record<string, string> = {};
  const kept: string[] = [];
  for (const path of new Set([...files.keys(), ...Object.keys(before)])) {
    const [target, content] = [join(folder, path), files.get(path)];
    if (!isInside(target, folder)) continue;
    const present = existsSync(target) ? hashOf(readFileSync(target)) : undefined;
    const isOurs =
      present === undefined ||
      present === before[path] ||
      (content !== undefined && present === hashOf(content));
    if (!isOurs) {
      kept.push(path);
      if (before[path]) written[path] = before[path];
    } else if (content === undefined) rmSync(target, { force: true });
    else {
      writeAtomically(target, content);
      written[path] = hashOf(content);
    }
  }
  writeAtomically(join(folder, RECORD), asJson({ formatVersion: 1, files: written }));
  return kept;
}
