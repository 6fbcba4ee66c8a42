/** Packs the kit and the course for a platform's bundle. */
import { join } from 'node:path';
import { loadCourse } from '../course/course';
import { type Files, merged, under } from '../files/file-map';
import { kitPackage } from '../files/kit';
import { asJson } from '../files/write';
import { PLATFORMS } from '../platforms/all';
import type { PlatformName } from '../platforms/names';
import type { Bundle } from '../platforms/platform';
import { pinnedDependencies, publicKit, shippedFiles } from './kit-copy';
import { courseCopy, staffKit, tarball } from './staff-kit';
import { vendorPackages } from './vendor';

/** The kit as a package that npm can install, so that CI needs no registry to have it. */
export const kitPackageFile = async (): Promise<[string, Buffer]> => [
  'ci/kmemlab.tgz',
  await tarball(under('package', await staffKit())),
];

/** `only` narrows the course to some of its exercises. */
export function bundleFor(platform: PlatformName, coursePath?: string, only: string[] = []): Promise<Bundle> {
  const course = loadCourse(coursePath, only);
  const kitAndCourse = async (): Promise<Files> =>
    merged(under('kmemlab/kit', await staffKit()), under('kmemlab/course', courseCopy(coursePath, only)));
  const packageFile = {
    private: true,
    type: 'commonjs',
    version: kitPackage().version,
    dependencies: pinnedDependencies('students'),
  };
  return PLATFORMS[platform].bundle({
    course,
    kitAndCourse,
    offline: async () =>
      tarball(await kitAndCourse(), { addTo: (folder) => vendorPackages(join(folder, 'kmemlab', 'kit')) }),
    forWorkflow: async () => merged([await kitPackageFile()], under('course', courseCopy(coursePath, only))),
    publicKit: () =>
      merged(
        publicKit(course),
        shippedFiles('grader/bin/platform.cjs', 'grader/cli/platform.ts', 'grader/platforms'),
        [['package.json', asJson(packageFile)]],
      ),
  });
}
