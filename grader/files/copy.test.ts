import { chmodSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../fixtures/helpers';
import { copyFolder } from './copy';

test('the copy of a read-only folder can be written to', () => {
  const [source, target] = [folderWith({ 'lib/a.js': 'a', 'lib/a.js.map': '' }), folderWith()];
  chmodSync(join(source, 'lib', 'a.js'), 0o444);
  chmodSync(join(source, 'lib'), 0o555);
  copyFolder(source, target, (name) => !name.endsWith('.map'));
  chmodSync(join(source, 'lib'), 0o755);

  expect(readdirSync(join(target, 'lib'))).toEqual(['a.js']);
  for (const path of ['lib', 'lib/a.js']) expect(statSync(join(target, path)).mode & 0o200).toBe(0o200);
});
