import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { extract } from 'tar';
import { KIT_ROOT } from '../files/roots';
import { folderWith, readJson, run, SAMPLE } from '../fixtures/helpers';

test('what npm packs works from under node_modules', () => {
  const course = folderWith();
  const kit = join(course, 'node_modules', 'kmemlab');
  mkdirSync(kit, { recursive: true });
  run('npm', ['pack', `"${KIT_ROOT}"`], { cwd: course, shell: true });
  const tarball = readdirSync(course).find((name) => name.endsWith('.tgz')) ?? '';
  extract({ file: join(course, tarball), cwd: kit, strip: 1, sync: true });
  // Only its dependencies are at hand, so all else must have been built in.
  for (const name of Object.keys(readJson(kit, 'package.json').dependencies)) {
    mkdirSync(join(course, 'node_modules', name, '..'), { recursive: true });
    symlinkSync(join(KIT_ROOT, 'node_modules', name), join(course, 'node_modules', name), 'junction');
  }

  const bin = join(kit, readJson(kit, 'package.json').bin.kmemlab);
  const kmemlab = (...args: string[]) => run(process.execPath, [bin, ...args], { cwd: course }).output;
  expect(kmemlab('init', '.')).toContain('Made a course');
  expect(kmemlab('handout', folderWith())).toContain("Wrote the students' repository");
  expect(kmemlab('grade', SAMPLE, '--exercise', 'kmalloc')).toContain('Score: 25/25');
});
