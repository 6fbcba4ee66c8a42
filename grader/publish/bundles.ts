/** Packs the kit and the course for a platform's bundle. */
import { loadCourse } from '../course/course';
import { type Files, merged, under } from '../files/file-map';
import { PLATFORMS } from '../platforms/all';
import type { PlatformName } from '../platforms/names';
import type { Bundle } from '../platforms/platform';
import {
  bundlesNamed,
  FOR_STUDENTS,
  manifestOfCopy,
  projectFiles,
  publicExercises,
  shippedFiles,
} from './kit-copy';
import { courseCopy, gradingKit, staffKit } from './staff-kit';
import { tarball } from './tarball';
import { linuxPackages } from './vendor';

/** The kit as a package that npm can install, so that CI needs no registry to have it. */
export const kitPackageFile = async (): Promise<[string, Buffer]> => [
  'ci/kmemlab.tgz',
  tarball(under('package', await staffKit())),
];

/** `only` narrows the course to some of its exercises. */
export function bundleFor(platform: PlatformName, coursePath?: string, only: string[] = []): Promise<Bundle> {
  const course = loadCourse(coursePath, only);
  const withCourse = (kit: Files): Files =>
    merged(under('kmemlab/kit', kit), under('kmemlab/course', courseCopy(coursePath, only)));
  return PLATFORMS[platform].bundle({
    course,
    kitAndCourse: async () => withCourse(await staffKit()),
    offline: () =>
      Promise.resolve(tarball(merged(withCourse(gradingKit()), under('kmemlab', linuxPackages())))),
    forWorkflow: async () => merged([await kitPackageFile()], under('course', courseCopy(coursePath, only))),
    publicKit: () =>
      merged(
        shippedFiles(...FOR_STUDENTS, ...bundlesNamed('platform')),
        publicExercises(course),
        projectFiles(manifestOfCopy()),
      ),
  });
}
