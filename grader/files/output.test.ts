import { existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { SEEDED } from '../../harness/fixtures/arbitrary';
import { folderWith, read } from '../fixtures/helpers';
import { Output, RECORD } from './output';
import { cannotWrite, writeAtomically } from './write';

test("whatever runs, crashes and edits follow each other, a person's file is never lost and ours stay ours", () => {
  const step = fc.record({
    kind: fc.constantFrom('write', 'remove', 'fill', 'edit', 'close', 'crash'),
    path: fc.constantFrom('d/a.txt', 'd/b.txt', 'e/a.txt'),
  });
  const property = fc.property(fc.array(step, { minLength: 10, maxLength: 30 }), (steps) => {
    const folder = folderWith();
    const theirs = new Map<string, string>();
    let output = new Output(folder);
    steps.forEach(({ kind, path }, i) => {
      if (kind === 'edit') writeAtomically(join(folder, path), theirs.set(path, `mine ${i}`).get(path));
      if (kind === 'write') expect(output.write(path, `ours ${i}`)).toBe(!theirs.has(path));
      if (kind === 'fill') output.fill('d', [['a.txt', `ours ${i}`]]);
      if (kind === 'remove') {
        output.remove(path);
        expect(existsSync(join(folder, path))).toBe(theirs.has(path));
      }
      if (kind === 'close') output.close();
      if (kind === 'close' || kind === 'crash') output = new Output(folder);
      for (const [file, text] of theirs) expect(read(folder, file)).toBe(text);
    });
  });
  fc.assert(property, { ...SEEDED, numRuns: 60 });
});

test('a folder that is or holds the input is refused, by whatever name', () => {
  const folder = folderWith({ 'class/ann/buddy.ts': '' });
  symlinkSync(folder, join(folder, 'alias'), 'junction');
  for (const out of ['.', 'class', 'alias', 'alias/class', 'class/ann/..'])
    expect(() => new Output(join(folder, out), { inputs: [join(folder, 'class')] })).toThrow('Nothing was');
  expect(new Output(join(folder, 'class', 'out'), { inputs: [join(folder, 'class')] }).paths).toEqual([]);
});

test('neither a link nor a forged record reaches outside the folder', () => {
  const top = folderWith({ 'precious/a.txt': 'mine', 'out/x': '' });
  const first = new Output(join(top, 'out'));
  first.write('a.txt', 'mine');
  first.close();
  const record = join(top, 'out', RECORD);
  writeFileSync(record, read(record).replace('a.txt', '../precious/a.txt'));
  symlinkSync(join(top, 'precious'), join(top, 'out', 'link'), 'junction');
  const output = new Output(join(top, 'out'));
  output.remove('../precious/a.txt');
  output.fill('link', [['b.txt', 'ours']]);
  expect(readdirSync(join(top, 'precious'))).toEqual(['a.txt']);
});

test('a file that a spreadsheet has open is named in plain words', () => {
  const output = new Output(folderWith({ 'grades.csv': '', '.~lock.grades.csv#': '' }));
  expect(() => output.checkClosed(['grades.csv'])).toThrow(/grades.csv is open in a spreadsheet.* Close it/);
  expect(cannotWrite('grades.csv', { code: 'EPERM' }).message).toMatch(/such as a spreadsheet\. Close it/);
});
