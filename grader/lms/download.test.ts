import { folderWith, zipOf } from '../fixtures/helpers';
import { submissionFrom } from '../intake/submission';
import { openZip } from '../intake/zip';
import { folderNames } from '../class/class-record';
import { readDownload } from './download';
import { diskItem, zipItem } from './listing';

type Files = Record<string, string | Buffer>;

const KINDS = {
  folder: async (files: Files) => diskItem(folderWith(files), () => false),
  zip: async (files: Files) => zipItem('class.zip', (await openZip(zipOf(files))).entries),
};

const METADATA = `---
submission_1:
  :submitters:
  - :name: Ada Lovelace
    :sid: '007'
  - :name: Bob
    :sid:
    :email: bob@example.edu
  :created_at: 2027-03-01 23:05:11.123456000 -08:00
  :history: []
`;

describe.each(Object.entries(KINDS))('a class in a %s', (_kind, open) => {
  async function read(files: Files) {
    const { platform, handins, strays } = await readDownload(await open(files), {
      exerciseIds: ['buddy'],
      isKnownId: () => false,
    });
    const textOf = async ({ entries }) =>
      (await submissionFrom(entries(), ['buddy'])).sources.values().next().value;
    const texts = await Promise.all(handins.map((handin) => textOf(handin).catch((error) => error.message)));
    return { platform, strays, handins, found: handins.map(({ id, name }, i) => [id, name, texts[i]]) };
  }

  test('of folders and zips, inside a wrapper', async () => {
    const files = {
      'lab/ada/buddy.ts': 'a',
      'lab/bob.zip': zipOf({ 'x/buddy.ts': 'b' }),
      'lab/cy/buddy.ts': 'c',
      'lab/cy.zip': '',
      'lab/notes.txt': '',
    };
    expect(await read(files)).toMatchObject({
      platform: 'folders',
      strays: ['notes.txt'],
      found: [
        ['ada', 'ada', 'a'],
        ['bob', 'bob', 'b'],
        ['cy', 'cy', 'there is more than one submission with this id'],
      ],
    });
    expect((await read({ 'ada/lab/buddy.ts': 'a' })).found).toEqual([['ada', 'ada', 'a']]);
  });

  test('from Canvas', async () => {
    const { platform, found, handins } = await read({
      'oneilzoë_LATE_101_9001_buddy-2.ts': 'a',
      'oneilzoë_102_9002_2027_03_01_lab.zip': zipOf({ 'buddy.ts': 'b' }),
      'group_1_103_9003_buddy.ts': 'c',
      'doe_jane_104_text.html': '',
      'LATE_anon_x7Yz_9005_buddy.ts': 'e',
    });
    expect([platform, handins.filter(({ isMarkedLate }) => isMarkedLate).map(({ id }) => id)]).toEqual([
      'Canvas',
      ['101', 'x7Yz'],
    ]);
    expect(found).toEqual([
      ['101', 'oneilzoë', 'a'],
      ['102', 'oneilzoë', 'b'],
      ['103', 'group_1', 'c'],
      ['104', 'doe_jane', 'it is text or a link, not a file'],
      ['x7Yz', '', 'e'],
    ]);
  });

  test.each(['file/', 'file_/', 'file_'])('from Moodle, with names that end in %s', async (shape) => {
    const files = {
      [`Jane Doe_12_assignsubmission_${shape}buddy.ts`]: 'a',
      [`Zoë_13_assignsubmission_${shape}lab.zip`]: zipOf({ 'buddy.ts': 'b' }),
      'Jane Doe_12_assignsubmission_onlinetext/onlinetext.html': '',
    };
    expect(await read(files)).toMatchObject({
      platform: 'Moodle',
      found: [
        ['12', 'Jane Doe', 'a'],
        ['13', 'Zoë', 'b'],
      ],
    });
  });

  test('from Gradescope, with a team', async () => {
    const { platform, found, handins } = await read({
      'assignment_5_export/submission_metadata.yml': METADATA,
      'assignment_5_export/submission_1/buddy.ts': 'a',
    });
    expect([platform, found]).toEqual([
      'Gradescope',
      [
        ['007', 'Ada Lovelace', 'a'],
        ['bob@example.edu', 'Bob', 'a'],
      ],
    ]);
    expect(handins[0].submittedAt).toBe(Date.parse('2027-03-02T07:05:11.123Z'));
  });
});

test('every id gets a folder of its own that any file system can hold', () => {
  const names = folderNames([
    'ada',
    'Ada',
    '..',
    '../x',
    'a/b',
    'a_b',
    'CON',
    'Zoë O’Neil ',
    'x'.repeat(300),
  ]);
  expect([names[0], names[5], new Set(names.map((name) => name.toLowerCase())).size]).toEqual([
    'ada',
    'a_b',
    9,
  ]);
  for (const name of names) expect(name).toMatch(/^(?!con$)[^./\\][^/\\]{1,70}[^. ]$/i);
});
