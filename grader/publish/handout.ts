/** The students' repository. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { catalog } from '../../harness/catalog/catalog';
import { UsageError } from '../../harness/usage-error';
import type { Course } from '../course/course';
import { statedPoints } from '../course/points-table';
import { checksOf, pointsOf } from '../course/rubric';
import { type Files, merged } from '../files/file-map';
import { kitPackage, readKitFile } from '../files/kit';
import { Output } from '../files/output';
import { asJson } from '../files/write';
import { renderFile } from '../report/templates';
import { PACKED_COURSE } from '../run/local';
import { pinnedDependencies, publicKit } from './kit-copy';

/** What was written last time, so that a second run can tell its own files from a student's. */
const RECORD = 'grader/written.json';
const COMMANDS = ['watch', 'hint', 'replay', 'debug', 'submit', 'boot', 'quiz'];

/** npm would drop or rename a template whose own name began with a dot. */
const TEMPLATES = {
  '.gitattributes': 'gitattributes',
  '.gitignore': 'gitignore',
  '.github/workflows/checks.yml': 'github.yml',
  '.gitlab-ci.yml': 'gitlab.yml',
  '.vscode/launch.json': 'launch.json',
  'lab.js': 'lab.js',
  'jest.config.cjs': 'jest.config.cjs',
  'tsconfig.json': 'tsconfig.json',
  'exercises/tsconfig.json': 'tests-tsconfig.json',
};

const handoutPath = (id: string): string => `exercises/${id}/README.md`;

/** `out` are the handouts of earlier weeks, which alone still know those weeks' points. */
function handoutFiles(course: Course, out: Map<string, string>): Files {
  const exercises = course.exercises.map((exercise) => ({
    ...exercise,
    points: statedPoints(out.get(handoutPath(exercise.id)) ?? '') ?? pointsOf(checksOf(exercise)),
    due: (exercise.due ?? course.deadline?.due)?.replace('T', ' '),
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
        renderFile('handout/README.md', {
          title: course.title,
          exercises,
          hasDues: exercises.some(({ due }) => due),
          deadline: course.deadline,
          guide,
        }),
      ],
      ['package.json', asJson(packageFile)],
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
  const files = handoutFiles(whole, new Map(earlier.map((path) => [path, String(output.read(path) ?? '')])));
  for (const [path, content] of files) {
    // A change to a starter that is out would conflict with every student's work at their next pull.
    const isOut = isStarter(path) && output.read(path) && !output.isForeign(path);
    if (!isOut && !earlier.includes(path)) output.write(path, content);
  }
  for (const path of output.paths)
    if (!files.has(path) && !path.startsWith('exercises/')) output.remove(path);
  output.close();
  return { output, ids: whole.exercises.map(({ id }) => id) };
}
