import { folderNames } from '../class/class-record';
import { fileWith, folderWith, tarOf, zipOf } from '../fixtures/helpers';
import { submissionFrom } from '../intake/read-submission';
import { readDownload } from './download';
import { openClass } from './listing';

type Files = Record<string, string | Buffer>;

const KINDS = {
  folder: async (files: Files) => (await openClass(folderWith(files))).root,
  zip: async (files: Files) => (await openClass(fileWith('class.zip', zipOf(files)))).root,
  tar: async (files: Files) => (await openClass(fileWith('class.tgz', tarOf(files)))).root,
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
    return {
      platform,
      strays,
      handins,
      found: handins
        .flatMap(({ submitters }, i) => submitters.map(({ id, name }) => [id, name, texts[i]]))
        .sort(),
    };
  }

  test('of folders and zips, inside a wrapper', async () => {
    const files = {
      'lab/ada/buddy.ts': 'a',
      'lab/bob.zip': zipOf({ 'x/buddy.ts': 'b' }),
      'lab/cy.tar.gz': tarOf({ 'buddy.ts': 'c' }),
      'lab/di.ts': 'd',
      'lab/.ed/buddy.ts': 'e',
      'lab/notes.txt': '',
    };
    expect(await read(files)).toMatchObject({
      platform: 'folders',
      strays: ['.ed', 'notes.txt'],
      found: [
        ['ada', 'ada', 'a'],
        ['bob', 'bob', 'b'],
        ['cy', 'cy', 'c'],
        ['di', 'di', 'd'],
      ],
    });
    expect((await read({ 'ada/lab/buddy.ts': 'a' })).found).toEqual([['ada', 'ada', 'a']]);
  });

  test('from Canvas', async () => {
    const { platform, found, handins } = await read({
      'oneilzoë_LATE_101_9001_buddy-2.ts': 'a',
      'oneilzoë_102_9002_2027_03_01_lab.zip': zipOf({ 'buddy.ts': 'b' }),
      'group_1_103_9003_buddy.ts': 'c',
      'roe_105_9006_x_LATE_101_9_buddy.zip': zipOf({ 'buddy.ts': 'd' }),
      'doe_jane_104_text.html': '',
      'LATE_anon_x7Yz_9005_buddy.ts': 'e',
    });
    expect([
      platform,
      handins
        .filter(({ isMarkedLate }) => isMarkedLate)
        .map(({ submitters }) => submitters[0].id)
        .sort(),
    ]).toEqual(['Canvas', ['101', 'x7Yz']]);
    expect(found).toEqual([
      ['101', 'oneilzoë', 'a'],
      ['102', 'oneilzoë', 'b'],
      ['103', 'group_1', 'c'],
      ['104', 'doe_jane', 'it is text or a link, not a file'],
      ['105', 'roe', 'd'],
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
    expect(handins[0].time).toBe('2027-03-01 23:05:11.123456000 -08:00');
  });

  test("from Blackboard, with the last attempt that has a file and its receipt's time", async () => {
    const { found, handins } = await read({
      'Lab_3_ada_attempt_2027-03-01-11-00-00_buddy.ts': 'old',
      'Lab_3_ada_attempt_2027-03-01-17-00-00_buddy.ts': 'a',
      'Lab_3_ada_attempt_2027-03-01-17-00-00.txt':
        'Name: Ada (ada)\nAssignment: Lab_3\nDate Submitted: Monday, March 1, 2027 5:00:00 PM EST\n',
      'Lab_3_ada_attempt_2027-03-05-17-00-00.txt': 'only a comment',
      'Lab_3_van_dam_attempt_2027-03-01-12-00-00_buddy.ts': 'b',
    });
    expect(found).toEqual([
      ['ada', 'ada', 'a'],
      ['van_dam', 'van_dam', 'b'],
    ]);
    expect(handins.map(({ time }) => time)).toEqual([
      'Monday, March 1, 2027 5:00:00 PM EST',
      '2027-03-01 12:00:00',
    ]);
  });

  test('from Brightspace, with the last submission', async () => {
    const { found, strays } = await read({
      '44-90 - Mary-Ann Fenn - Mar 10, 2027 926 AM/buddy.ts': 'a',
      '44-90 - Mary-Ann Fenn - Mar 9, 2027 1105 PM/buddy.ts': 'old',
      '45-90 - N012 - Bo Orr- Mar 9, 2027 1105 PM - buddy.ts': 'b',
      'index.html': '',
    });
    expect([found, strays]).toEqual([
      [
        ['44-90', 'Mary-Ann Fenn', 'a'],
        ['N012', 'Bo Orr', 'b'],
      ],
      [],
    ]);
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
