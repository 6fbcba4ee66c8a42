import { wrap } from '../../harness/explain/plain-text';
import { Output } from '../files/output';
import type { PlatformName } from '../platforms/names';
import { bundleFor } from '../publish/bundles';
import { writeHandout } from '../publish/handout';
import { initCourse } from '../publish/init';
import { unrecordedBundleFiles } from '../publish/unrecorded';
import { webSite } from '../publish/web-site';
import { say } from '../report/say';
import { coursePath, findCourse } from './find-course';
import { leftAloneLines } from './left-alone';

const indented = (paths: string[]): string => paths.map((path) => `  ${path}`).join('\n');

export async function initCommand(folder: string): Promise<void> {
  say(`Made a course in ${folder}:\n${indented((await initCourse(folder)).sort())}`);
  say(
    'Keep this folder private: seed.txt fixes the hidden scenarios.\nEdit course.json, and then run there: npx kmemlab handout ../students',
  );
}

export function handoutCommand(folder: string, options: { course?: string; exercise?: string[] }): void {
  const course = findCourse(options);
  const { output, ids } = writeHandout(folder, course);
  say(`Wrote the students' repository to ${folder}\nIts exercises: ${ids.join(', ')}`);
  for (const line of leftAloneLines(output)) say(line);
}

export async function bundleCommand(
  platform: PlatformName | 'web',
  options: { course?: string; exercise?: string[]; out?: string },
): Promise<void> {
  const { out = `kmemlab-${platform}` } = options;
  const output = new Output(out, { adopt: unrecordedBundleFiles });
  const { files, advice } =
    platform === 'web'
      ? webSite(findCourse(options))
      : await bundleFor(platform, coursePath(options.course), options.exercise);
  // A bundle with one stale file in it would grade wrongly, so it is written whole or not at all.
  output.claim(files);
  for (const [path, content] of files)
    output.write(path, content, /\.(sh|py)$/.test(path) ? 0o755 : undefined);
  if (platform === 'web')
    for (const path of output.paths) if (path.startsWith('kit-') && !files.has(path)) output.remove(path);
  output.close();
  say([`Wrote ${out}`, ...wrap(advice)].join('\n'));
}
