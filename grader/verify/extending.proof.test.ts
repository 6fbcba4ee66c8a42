import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from '../files/roots';
import { writeAtomically } from '../files/write';
import { folderWith, read, run } from '../fixtures/helpers';

test('an exercise and a machine are new files only, as the manual shows them', () => {
  const kit = folderWith();
  for (const top of [
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    'exercises',
    'solutions',
    'harness',
    'grader',
    'workbench',
    'templates',
    'tools',
  ])
    cpSync(join(KIT_ROOT, top), join(kit, top), { recursive: true });
  symlinkSync(join(KIT_ROOT, 'node_modules'), join(kit, 'node_modules'), 'junction');
  const manual = read(KIT_ROOT, 'docs', 'extending.md');
  for (const [, path, content] of manual.matchAll(/^`(\S+)`\n\n```\w+\n([^]*?)^```/gm)) {
    expect(existsSync(join(kit, path))).toBe(false);
    writeAtomically(join(kit, path), content);
  }
  const verify = [join(kit, 'grader', 'bin', 'kmemlab.cjs'), 'verify', '--exercise', 'frames'];
  expect(run(process.execPath, verify).output).toContain('The course is proved.');
});
