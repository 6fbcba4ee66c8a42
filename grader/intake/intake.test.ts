import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { SEEDED } from '../../harness/fixtures/arbitrary';
import { fileWith, folderWith, tarOf, zipOf } from '../fixtures/helpers';
import { bundleOf } from '../run/load';
import { referenceOf } from '../verify/samples';
import { readSubmission } from './read-submission';
import { starterOf } from './submission';

const TEXT = '// Zoë’s allocator\nexport const answer = 42;\n';
const WORK = referenceOf('buddy');
const REFORMATTED = `// Ann's\n${starterOf('buddy').replaceAll("'", '"').replaceAll('  ', '\t')}`;

async function buddyIn(path: string) {
  const { files, sources } = await readSubmission(path, ['buddy']);
  const choice = files.buddy;
  return choice.problem === undefined ? { text: sources.get(choice.path), note: choice.note } : choice;
}

test('however a file is named, encoded, wrapped and zipped, it reads as the clean one', async () => {
  const ways = fc.record({
    name: fc.constantFrom(
      'buddy.ts',
      'Buddy.TS',
      'buddy (1).ts',
      'buddy(2).ts',
      'buddy.ts.txt',
      'buddy-2.ts',
      'buddy.ts.ts',
      'buddy - Copy.ts',
      'buddy.ts-1.txt',
    ),
    folders: fc.array(fc.constantFrom('exercises', 'buddy', 'my lab', 'Übung', 'final2'), { maxLength: 4 }),
    encoding: fc.constantFrom('utf8', 'utf16-le', 'utf16-be', 'windows-1252'),
    addBOM: fc.boolean(),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    zips: fc.nat(2),
    separator: fc.constantFrom('/', '\\'),
  });
  const property = fc.asyncProperty(
    ways,
    async ({ name, folders, encoding, addBOM, newline, zips, separator }) => {
      const litter = ['node_modules/x/buddy.ts', '.git/buddy.ts', '__MACOSX/buddy.ts', '._buddy.ts'].map(
        (path) => [path, 'wrong'],
      );
      let files = {
        ...Object.fromEntries(litter),
        [[...folders, name].join(zips > 0 ? separator : '/')]: iconv.encode(
          TEXT.replaceAll('\n', newline),
          encoding,
          { addBOM },
        ),
      };
      for (let i = 0; i < zips; i++) files = { 'work.zip': zipOf(files) };
      expect(await buddyIn(folderWith(files))).toEqual({ text: TEXT });
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 150 });
});

test.each([
  ['work.tar', false],
  ['work.tar.gz', true],
  ['work.tar-1.gz', true],
  ['renamed.zip', true],
])('%s is read, alone or inside a zip, and refused when cut short', async (name, gzip) => {
  const tar = tarOf({ 'lab/buddy.ts': TEXT, 'lab/node_modules/buddy.ts': 'litter' }, gzip);
  expect(await buddyIn(fileWith(name, tar))).toEqual({ text: TEXT });
  expect(await buddyIn(fileWith('a.zip', zipOf({ [name]: tar, 'README.md': '' })))).toEqual({ text: TEXT });
  const cut = tarOf({ 'buddy.ts': WORK }, gzip).subarray(0, 800);
  await expect(buddyIn(fileWith(name, cut))).rejects.toThrow('damaged or cut short');
});

test.each([
  ['cp932', '表'],
  ['gbk', '乗'],
  ['big5', '功'],
  ['cp1251', 'память'],
])('a file in %s compiles as the clean one does', async (encoding, word) => {
  const text = `export const ${word} = '${word}';\n`;
  const submission = await readSubmission(fileWith('buddy.ts', iconv.encode(text, encoding)), ['buddy']);
  expect(await bundleOf(submission, 'buddy')).toMatchObject({ files: ['buddy.ts'] });
});

test('exactly as many files as the limit are read', async () => {
  const files = Object.fromEntries(Array.from({ length: 19_999 }, (_, i) => [`d/${i}`, '']));
  expect(await buddyIn(folderWith({ 'a.zip': zipOf({ ...files, 'buddy.ts': TEXT }) }))).toEqual({
    text: TEXT,
  });
});

test('a damaged zip gives a submission or a plain refusal, never a crash', async () => {
  const zip = zipOf({ 'a/buddy.ts': TEXT, 'b.ts': TEXT });
  const property = fc.asyncProperty(
    fc.nat(zip.length - 1),
    fc.nat(255),
    fc.boolean(),
    async (at, byte, isCut) => {
      const damaged = isCut ? zip.subarray(0, at) : Buffer.from(zip).fill(byte, at, at + 1);
      const outcome = await buddyIn(fileWith('work.zip', damaged)).catch((error) => error.message);
      expect(outcome).toEqual(
        typeof outcome === 'string'
          ? expect.stringMatching(/^Cannot read the submission/)
          : expect.any(Object),
      );
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 150 });
});

test('a zip with names in code page 437, or that climb out, is read and writes nothing', async () => {
  const legacy = Buffer.from(
    zipOf({ 'XXbung/buddy.ts': TEXT }).toString('latin1').replaceAll('XX', '\x9a\x9a'),
    'latin1',
  );
  expect((await readSubmission(fileWith('a.zip', legacy), ['buddy'])).files.buddy).toMatchObject({
    path: 'ÜÜbung/buddy.ts',
  });
  const path = fileWith('a.zip', zipOf({ '../buddy.ts': TEXT }));
  expect(await buddyIn(path)).toEqual({ text: TEXT });
  expect(existsSync(join(path, '..', '..', 'buddy.ts'))).toBe(false);
});

test.each([
  [
    { 'a/buddy.ts': 'x', 'b/buddy.ts': 'y' },
    { problem: expect.stringContaining('a/buddy.ts, b/buddy.ts'), isAmbiguous: true },
  ],
  [
    { 'buddy-1.ts': 'x', 'buddy (2).ts': 'y' },
    { problem: expect.stringContaining('buddy (2).ts, buddy-1.ts'), isAmbiguous: true },
  ],
  [{ 'a/buddy.ts': 'x', 'b/buddy.ts': 'x' }, { text: 'x' }],
  [
    { 'lab/exercises/buddy/buddy.ts': 'x', 'lab/old/buddy.ts': 'y' },
    { text: 'x', note: 'Graded lab/exercises/buddy/buddy.ts, not lab/old/buddy.ts.' },
  ],
  [
    { 'exercises/buddy/buddy.ts': starterOf('buddy'), 'buddy.ts': 'y' },
    { text: 'y', note: expect.any(String) },
  ],
  [
    { 'buddy.ts': 'x', 'submission.zip': zipOf({ 'buddy.ts': 'old' }) },
    { text: 'x', note: 'Graded buddy.ts, not submission.zip/buddy.ts.' },
  ],
  [{ 'buddy.ts': 'x', 'submission.zip': 'damaged' }, { text: 'x' }],
  [
    { 'buddy.ts': 'x', 'buddy-1.ts': 'y' },
    { text: 'x', note: 'Graded buddy.ts, not buddy-1.ts.' },
  ],
  [{ 'zones.ts': 'z', 'a.zip': zipOf({ 'buddy.ts': 'x' }) }, { text: 'x' }],
  [
    { 'a.zip': zipOf({ 'buddy.ts': 'x' }), 'b.zip': zipOf({ 'buddy.ts': 'y' }) },
    { problem: expect.stringContaining('they differ'), isAmbiguous: true },
  ],
  [
    { 'buddy.ts': REFORMATTED, 'a.zip': zipOf({ 'buddy.ts': 'x' }) },
    { text: 'x', note: expect.any(String) },
  ],
  [
    { 'buddy.ts': REFORMATTED, 'buddy copy.ts': 'x' },
    { text: 'x', note: expect.any(String) },
  ],
  [
    { 'buddy.ts': REFORMATTED, 'final.ts': WORK },
    { text: WORK, note: 'Graded final.ts as buddy.ts, not buddy.ts.' },
  ],
  [
    { 'buddy.ts': REFORMATTED, 'work.7z': '7z' },
    { text: REFORMATTED, note: expect.stringContaining('work.7z may hold') },
  ],
  [
    { 'my_buddy.ts': 'x' },
    {
      problem: expect.stringContaining('Should one of these be renamed? my_buddy.ts'),
      isMissing: true,
      isAmbiguous: true,
    },
  ],
  [{ 'buddy.ts': ' '.repeat(2 ** 20 + 1) }, { problem: 'buddy.ts is larger than 1 MiB.' }],
])('the choice among %# is never silent', async (files, expected) => {
  expect(await buddyIn(folderWith(files))).toEqual(expected);
});

test.each([
  [
    'archives nest more than 3 deep',
    () =>
      [1, 2, 3, 4, 5].reduce((files) => ({ 'a.zip': zipOf(files) }), { 'buddy.ts': TEXT } as Record<
        string,
        string | Buffer
      >),
  ],
  ['folders nest more than 32 deep', () => ({ [`${'a/'.repeat(40)}buddy.ts`]: TEXT })],
  [
    'more than 20000 files',
    () => ({ 'a.zip': zipOf(Object.fromEntries(Array.from({ length: 20_001 }, (_, i) => [`${i}`, '']))) }),
  ],
  [
    'more than 32 MiB of source',
    () => Object.fromEntries(Array.from({ length: 33 }, (_, i) => [`${i}.ts`, Buffer.alloc(2 ** 20, 32)])),
  ],
  ['an archive, but not a zip', () => ({ 'work.rar': 'Rar!' })],
])('a submission is refused when: %s', async (message, files) => {
  await expect(buddyIn(folderWith(files()))).rejects.toThrow(message);
});

test('helpers are found by any spelling that worked at home, and a link is followed only within the submission', async () => {
  const folder = folderWith({
    'buddy.ts': "export * from './lists.js'; export * from './Bits'; export * from './util';",
    'lists.ts': '',
    'bits.ts': '',
    'util-1.ts': '',
    'real.ts': TEXT,
  });
  expect(await bundleOf(await readSubmission(folder, ['buddy']), 'buddy')).toMatchObject({
    files: ['bits.ts', 'buddy.ts', 'lists.ts', 'util.ts'],
  });
  symlinkSync('real.ts', join(folder, 'inside.ts'));
  symlinkSync(fileWith('secret.ts', TEXT), join(folder, 'outside.ts'));
  const { sources } = await readSubmission(folder, ['buddy']);
  expect([sources.get('inside.ts'), sources.has('outside.ts')]).toEqual([TEXT, false]);
});

test('a zip in which one bit has flipped is unreadable, and is not graded as a mistake', async () => {
  const zip = Buffer.from(
    zipSync({ 'buddy.ts': new Uint8Array(Buffer.from(referenceOf('buddy'))) }, { level: 0 }),
  );
  zip[500] ^= 1;
  await expect(readSubmission(fileWith('a.zip', zip), ['buddy'])).rejects.toThrow('a checksum is wrong');
});
