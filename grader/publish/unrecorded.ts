/** Knows our files in a bundle that has no record of them, as those of the first release have not. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { filesUnder } from '../files/paths';
import { hashOf } from '../files/written';
import { isNoNewer } from '../report/unrecorded';

/** The files that were the same for every course. */
const FIXED: Record<string, string> = {
  '.github/workflows/grade.yml': '77a751bd483a46cc',
  '.gitlab-ci.yml': '99340e0491ac8e07',
  'autograder.py': '4f98f4f6421c35cc',
  'README.md': '8b2e1bfb9d9a695a',
  'autograde-Makefile': 'd67490a82b208fc5',
  'questions/kmemlab/question.html': '89e4612986f40c65',
  'questions/kmemlab/tests/run.sh': 'fad2fcf1128db214',
};

/** By the file that holds or heads the kit, the folder that was written along with it. */
const KITS: Record<string, string | undefined> = {
  'autograder.zip': undefined,
  'autograde.tar': undefined,
  'questions/kmemlab/tests/kmemlab.tgz': undefined,
  'ci/kmemlab.tgz': 'course',
  'kit/grader/course/packed.json': 'kit',
};

export function unrecordedBundleFiles(folder: string): string[] {
  const present = (paths: object): string[] =>
    Object.keys(paths).filter((path) => existsSync(join(folder, path)));
  const bytesOf = (path: string): Buffer => readFileSync(join(folder, path));
  const isOurKit = (path: string): boolean => {
    try {
      const bytes = path.endsWith('.tgz') ? gunzipSync(bytesOf(path)) : bytesOf(path);
      return bytes.includes(path.endsWith('.json') ? '"seed": "public"' : 'grader/bin/kmemlab.cjs');
    } catch {
      return false;
    }
  };
  return [
    ...present(FIXED).filter((path) => hashOf(bytesOf(path)) === FIXED[path]),
    ...present(KITS)
      .filter(isOurKit)
      .flatMap((kit) => {
        const companions = KITS[kit] ? filesUnder(folder, KITS[kit]) : [];
        return [kit, ...companions.filter((path) => isNoNewer(folder, path, kit))];
      }),
  ];
}
