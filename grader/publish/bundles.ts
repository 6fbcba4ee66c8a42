/** What each grading platform needs. docs/platforms.md says where the files go. */
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { type Course, loadCourse } from '../course/course';
import { checksOf, pointsOf } from '../course/rubric';
import { digest } from '../files/digest';
import { kitPackage } from '../files/kit';
import { asJson } from '../files/write';
import type { PlatformName } from '../platforms/names';
import { renderFile } from '../report/templates';
import { type Files, merged, pinnedDependencies, publicKit, shippedFiles, under } from './kit-copy';
import { courseCopy, staffKit, tarball } from './staff-kit';
import { vendorPackages } from './vendor';

export interface Bundle {
  files: Files;
  /** What the instructor does next. */
  advice: string;
}

const SECRET = 'It holds the hidden suites and the seed: keep it from students.';
const UNIX = 3;
const EXECUTABLE = (0o100755 << 16) >>> 0;

const template = (path: string, name: string, data?: object): [string, string] => [
  path,
  renderFile(`bundles/${name}`, data),
];

async function kitAndCourse(path?: string): Promise<Files> {
  return merged(under('kmemlab/kit', await staffKit()), under('kmemlab/course', courseCopy(path)));
}

const offline = async (path: string | undefined, gzip: boolean): Promise<Buffer> =>
  tarball(await kitAndCourse(path), {
    gzip,
    addTo: (folder) => vendorPackages(join(folder, 'kmemlab', 'kit')),
  });

/** The kit as a package that npm can install, so that CI needs no registry to have it. */
export const kitPackageFile = async (): Promise<[string, Buffer]> => [
  'ci/kmemlab.tgz',
  await tarball(under('package', await staffKit())),
];

export const githubWorkflow = (course: string): [string, string] =>
  template('.github/workflows/grade.yml', 'github.yml', { course });

const maxScoreOf = (course: Course): number => pointsOf(course.exercises.flatMap(checksOf));

const BUNDLES: Record<PlatformName, (course: Course, path?: string) => Promise<Bundle>> = {
  async gradescope(course, path) {
    const files = merged(
      [template('setup.sh', 'gradescope-setup.sh'), template('run_autograder', 'gradescope-run')],
      await kitAndCourse(path),
    );
    const zip = zipSync(
      Object.fromEntries([...files].map(([name, content]) => [name, Buffer.from(content)])),
      { os: UNIX, attrs: EXECUTABLE },
    );
    return {
      files: new Map([['autograder.zip', zip]]),
      advice: `Upload autograder.zip to a programming assignment worth ${maxScoreOf(course)} points. ${SECRET}`,
    };
  },

  async prairielearn(course, path) {
    const uuid = digest('question', course.title).replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-8$4-');
    const externalGradingOptions = {
      image: 'node:22',
      entrypoint: ['/bin/sh', '/grade/tests/run.sh'],
      timeout: 300,
      enableNetworking: false,
    };
    const info = {
      uuid,
      title: course.title,
      topic: 'Memory management',
      type: 'v3',
      singleVariant: true,
      gradingMethod: 'External',
      externalGradingOptions,
    };
    const files = merged([
      ['info.json', asJson(info)],
      template('question.html', 'prairielearn-question.html'),
      template('tests/run.sh', 'prairielearn-run.sh'),
      ['tests/kmemlab.tgz', await offline(path, true)],
    ]);
    return {
      files: under('questions/kmemlab', files),
      advice: `Copy the folder questions/kmemlab into your course. ${SECRET}`,
    };
  },

  async classroom50(course) {
    const packageFile = {
      private: true,
      type: 'commonjs',
      version: kitPackage().version,
      dependencies: pinnedDependencies('students'),
    };
    const kit = merged(publicKit(course), shippedFiles('grader/bin/platform.cjs', 'grader/platforms'), [
      ['package.json', asJson(packageFile)],
    ]);
    return {
      files: merged(
        [template('autograder.py', 'classroom50.py'), template('README.md', 'classroom50.md')],
        under('kit', kit),
      ),
      advice:
        'Copy all of it to <classroom>/autograders/<assignment>/, and give the assignment a Node runtime. Classroom 50 shows its bundles to students, so this one has the public checks only. For the real grades, run grade-class on the repositories.',
    };
  },

  async autolab(course, path) {
    const problems = course.exercises
      .map((exercise) => `${exercise.id} (${pointsOf(checksOf(exercise))})`)
      .join(', ');
    return {
      files: merged([
        template('autograde-Makefile', 'autolab-Makefile'),
        ['autograde.tar', await offline(path, false)],
      ]),
      advice: `Upload both files. Name the handin file submission.zip, use an image with Node 20.19 or later, allow 300 seconds, and define these problems: ${problems}. ${SECRET}`,
    };
  },

  async github(_course, path) {
    return {
      files: merged(
        [githubWorkflow('course/course.json'), await kitPackageFile()],
        under('course', courseCopy(path)),
      ),
      advice: `Commit it to a private repository, add a folder or zip named submissions, and run the workflow "Grade the class". ${SECRET}`,
    };
  },

  async gitlab(_course, path) {
    return {
      files: merged(
        [template('.gitlab-ci.yml', 'gitlab.yml'), await kitPackageFile()],
        under('course', courseCopy(path)),
      ),
      advice: `Commit it to a private project, add a folder or zip named submissions, and run a pipeline. ${SECRET}`,
    };
  },
};

export const bundleFor = (platform: PlatformName, coursePath?: string): Promise<Bundle> =>
  BUNDLES[platform](loadCourse(coursePath), coursePath);
