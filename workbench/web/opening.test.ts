import { zipSync } from 'fflate';
import { zipOf } from '../../grader/fixtures/helpers';
import { starterOf } from '../../grader/intake/submission';
import { referenceOf } from '../../grader/verify/samples';
import { openFiles } from './opening';

const BUDDY = referenceOf('buddy');
const starters = { buddy: starterOf('buddy'), zones: starterOf('zones') };

async function opened(name: string, content: string | Buffer, work: Record<string, string> = {}) {
  const { files, notes } = await openFiles(
    [new File([content], name)],
    starters,
    new Map(Object.entries(work)),
  );
  return { files: Object.fromEntries(files), notes };
}

test.each([
  ['buddy (1).ts.txt', `\uFEFF${BUDDY.replaceAll('\n', '\r\n')}`],
  ['Buddy.ts', Buffer.from(`\uFEFF${BUDDY}`, 'utf16le')],
  [
    'lab.zip',
    zipOf({ 'lab\\buddy.ts': BUDDY, '__MACOSX/lab/._buddy.ts': 'x', 'lab/zones.ts': starters.zones }),
  ],
  ['submission', zipOf({ '../../exercises/buddy/buddy.ts': BUDDY })],
])('%s gives the same work, and no starter', async (name, content) => {
  expect(await opened(name, content)).toEqual({ files: { 'exercises/buddy/buddy.ts': BUDDY }, notes: [] });
});

test('helpers go where their imports will find them', async () => {
  const buddy = `import './lib';\nimport { a } from '../common.js';\n${BUDDY}`;
  const zip = zipOf({
    'w/src/buddy.ts': buddy,
    'w/src/lib/index.ts': "import '../buddy';",
    'w/common.ts': 'a',
    'w/other.ts': 'b',
  });
  expect(Object.keys((await opened('a.zip', zip)).files)).toEqual([
    'exercises/buddy/buddy.ts',
    'exercises/buddy/lib/index.ts',
    'exercises/common.ts',
  ]);
});

test('a helper by itself goes where the work has it or imports it, and never to a guess', async () => {
  const work = { 'exercises/buddy/buddy.ts': "import './lists';", 'exercises/zones/notes.ts': 'old' };
  expect((await opened('lists.ts', 'a', work)).files).toEqual({ 'exercises/buddy/lists.ts': 'a' });
  expect((await opened('notes (1).ts', 'b', work)).files).toEqual({ 'exercises/zones/notes.ts': 'b' });
  expect((await opened('buddy.ts', starters.buddy, work)).files).toEqual({});
  expect(await opened('notes.ts', 'b', { ...work, 'exercises/buddy/notes.ts': 'other' })).toEqual({
    files: {},
    notes: [expect.stringContaining('could be exercises/zones/notes.ts or exercises/buddy/notes.ts')],
  });
});

test('an empty file replaces nothing, and a guess at a code page is said to be one', async () => {
  expect(await opened('buddy.ts', '\r\n')).toEqual({
    files: {},
    notes: ['buddy.ts is empty, so it replaced nothing.'],
  });
  expect(await opened('buddy.ts', Buffer.from('f(); // café', 'latin1'))).toEqual({
    files: { 'exercises/buddy/buddy.ts': 'f(); // café' },
    notes: [expect.stringContaining('was read as Windows-1252')],
  });
});

test('what cannot be opened is named', async () => {
  await expect(opened('a.zip', zipOf({ 'buddy.ts': BUDDY }).subarray(0, 200))).rejects.toThrow(
    'a.zip is damaged',
  );
  const flipped = Buffer.from(zipSync({ 'buddy.ts': new Uint8Array(Buffer.from(BUDDY)) }, { level: 0 }));
  flipped[500] ^= 1;
  await expect(opened('a.zip', flipped)).rejects.toThrow('a.zip is damaged');
  await expect(opened('a.pdf', '%PDF')).rejects.toThrow('neither a zip nor a .ts file');
  expect(await opened('a.zip', zipOf({ 'buddy.ts': ' '.repeat(2 ** 21) }))).toEqual({
    files: {},
    notes: ['buddy.ts is larger than 1 MiB.'],
  });
  expect(
    (await opened('a.zip', zipOf({ 'a/buddy.ts': BUDDY, 'b/buddy.ts': `${BUDDY} f()` }))).notes[0],
  ).toContain('More than one file');
  expect((await opened('notes.ts', '')).notes).toEqual([
    'There is no changed buddy.ts or zones.ts in it, and no file that your code imports.',
  ]);
});
