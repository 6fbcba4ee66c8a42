import { join } from 'node:path';
import { wrap } from '../../harness/feedback/plain-text';
import { writeAtomically } from '../files/write';
import type { PlatformName } from '../formats/names';
import { bundleFor } from '../publish/bundles';
import { writeHandout } from '../publish/handout';
import { initCourse } from '../publish/init';
import { coursePath, findCourse } from './find-course';
import { say } from '../command/run-cli';

const indented = (paths: string[]): string => paths.map((path) => `  ${path}`).join('\n');

export async function initCommand(folder: string): Promise<void> {
  say(`Made a course in ${folder}:\n${indented((await initCourse(folder)).sort())}`);
  say(
    'Keep this folder private: seed.txt fixes the hidden scenarios.\nEdit course.json, and then run there: npx kmemlab handout ../students',
  );
}

export function handoutCommand(folder: string, options: { course?: string }): void {
  const course = findCourse(options);
  const kept = writeHandout(folder, course);
  say(
    `Wrote the students' repository to ${folder}\nIts exercises: ${course.exercises.map(({ id }) => id).join(', ')}`,
  );
  if (kept.length > 0) say(`These had been changed, and were left as they are:\n${indented(kept)}`);
}

export async function bundleCommand(
  platform: PlatformName,
  options: { course?: string; out?: string },
): Promise<void> {
  const { out = `kmemlab-${platform}` } = options;
  const { files, advice } = await bundleFor(platform, coursePath(options.course));
  for (const [path, content] of files)
    writeAtomically(join(out, path), content, /\.(sh|py)$/.test(path) ? 0o755 : undefined);
  say([`Wrote ${out}`, ...wrap(advice)].join('\n'));
}
