/** The students' repository. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { catalog } from '../../harness/catalog/catalog';
import { UsageError } from '../../harness/usage-error';
import type { Course } from '../course/course';
import { statedPoints } from '../course/points-table';
import { checksOf, pointsOf } from '../course/rubric';
import { handoutPath } from '../course/site';
import { merged, type Files } from '../files/file-map';
import { readKitFile } from '../files/kit';
import { Output } from '../files/output';
import { writeAtomically } from '../files/write';
import { render } from '../report/render';
import { PACKED_COURSE } from '../run/local';
import { publicExercises } from './kit-copy';
import { studentProject, withOurPackage } from './student-project';

/** What was written last time, so that a second run can tell its own files from a student's. */
const RECORD = 'grader/written.json';

/** npm would drop or rename a template whose own name began with a dot. */
const TEMPLATES = {
  '.gitattributes': 'gitattributes',
  '.gitignore': 'gitignore',
  '.github/workflows/checks.yml': 'github.yml',
  '.gitlab-ci.yml': 'gitlab.yml',
  '.vscode/launch.json': 'launch.json',
  '.npmrc': 'npmrc',
  'lab.js': 'lab.js',
  'grader/bin/kit.cjs': 'kit.cjs',
  'grader/bin/student.cjs': 'student.cjs',
  'jest.config.cjs': 'jest.config.cjs',
  'tsconfig.json': 'tsconfig.json',
  'exercises/tsconfig.json': 'tests-tsconfig.json',
};

/**
 * The first release had the kit's source in the repository. A student's imports and configuration may name these
 * files of it, so a repository that has one keeps it, as a line that leads to the package.
 */
const FORWARDS = {
  'harness/kernel/index.ts': "export * from 'kmemlab/kernel';\n",
  'harness/testing/index.ts': "export * from 'kmemlab/testing';\n",
  'grader/run/jest-config.cjs': "module.exports = require('../bin/kit.cjs').jestConfig;\n",
  'grader/student/reporter.cjs':
    "module.exports = require('../bin/kit.cjs').load('workbench/reporter.cjs');\n",
};

/** `out` are the handouts of earlier weeks, which alone still know those weeks' points. */
function handoutFiles(course: Course, out: Map<string, string>): Files {
  const exercises = course.exercises.map((exercise) => ({
    ...exercise,
    points: statedPoints(out.get(handoutPath(exercise.id)) ?? '') ?? pointsOf(checksOf(exercise)),
    due: (exercise.due ?? course.deadline?.due)?.replace('T', ' '),
  }));
  const guide = readKitFile('docs/students.md').replace(/^# .*\r?\n/, '');
  return merged(
    publicExercises(course),
    Object.entries(TEMPLATES).map(([path, name]) => [path, render(`handout/${name}`)] as const),
    [
      [
        'README.md',
        render('handout/README.md', {
          title: course.title,
          exercises,
          hasDues: exercises.some(({ due }) => due),
          deadline: course.deadline,
          guide,
        }),
      ],
    ],
  );
}

/** The course, and the exercises of earlier weeks as they were handed out. */
function withEarlierExercises(course: Course, output: Output): Course {
  let earlier: Course;
  try {
    earlier = JSON.parse(String(output.read(PACKED_COURSE))) as Course;
  } catch {
    return course;
  }
  const moved = earlier.deadline?.due !== course.deadline?.due;
  const all = [
    ...course.exercises,
    ...earlier.exercises.map((each) => ({
      ...each,
      due: each.due ?? (moved ? earlier.deadline?.due : undefined),
    })),
  ];
  return { ...course, exercises: catalog().flatMap(({ id }) => all.find((each) => each.id === id) ?? []) };
}

const isStarter = (path: string): boolean => /^exercises\/([^/]+)\/\1\.ts$/.test(path);

/** Adds to what is there. `ids` are all the exercises that the repository then has. */
export function writeHandout(folder: string, course: Course): { output: Output; ids: string[] } {
  if (existsSync(join(folder, 'course.json')) || existsSync(join(folder, 'solutions'))) {
    throw new UsageError(
      `${folder} holds a course or solutions, which students must not get. Choose a folder of its own.`,
    );
  }
  const output = new Output(folder, { record: RECORD });
  const whole = withEarlierExercises(course, output);
  const earlier = whole.exercises
    .filter((exercise) => !course.exercises.includes(exercise))
    .map(({ id }) => handoutPath(id));
  const { files: projectFiles, project } = studentProject();
  const files = merged(
    handoutFiles(whole, new Map(earlier.map((path) => [path, String(output.read(path) ?? '')]))),
    projectFiles,
    Object.entries(FORWARDS).filter(([path]) => output.paths.includes(path)),
  );
  for (const [path, content] of files) {
    // A change to a starter that is out would conflict with every student's work at their next pull.
    const isOut = isStarter(path) && output.read(path) && !output.isForeign(path);
    if (!isOut && !earlier.includes(path)) output.write(path, content);
  }
  for (const path of output.paths)
    if (!files.has(path) && (!path.startsWith('exercises/') || path.endsWith('/manifest.json')))
      output.remove(path);
  // No command would work without the kit, so this one file is added to even if it is someone else's.
  const edited = output.leftAlone.has('package.json') && output.read('package.json');
  const amended = edited && withOurPackage(edited, project);
  if (amended) {
    writeAtomically(join(folder, 'package.json'), amended);
    output.leftAlone.delete('package.json');
  }
  output.close();
  return { output, ids: whole.exercises.map(({ id }) => id) };
}
