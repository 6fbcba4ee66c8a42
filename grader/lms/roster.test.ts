import iconv from 'iconv-lite';
import { directoryOf, filledRoster, readRoster } from './roster';
import { parseTimestamp } from './timestamp';

const COURSE = { title: 'Memory lab', maxScore: 100 };

/** Gives each of these ids that score, and returns the filled copy. */
function filled(bytes: Buffer, scores: Record<string, number>) {
  const roster = readRoster(bytes, 'roster.csv', COURSE.title);
  const find = directoryOf(roster);
  return filledRoster(
    roster,
    new Map(Object.entries(scores).map(([id, score]) => [find(id)?.row ?? -1, score])),
    COURSE,
  );
}

const CANVAS = [
  'Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),Memory lab (8),Current Score',
  ',,,,,,Manual Posting,',
  '    Points Possible,,,,,10.00,50.00,(read only)',
  '"Doe, Jane",101,s1,jdoe,A,9.50,,95.00',
  '"Roe, Zoë",102,s2,zroe,A,7.00,EX,70.00',
  '"Poe, Al",103,s3,apoe,A,,12.00,',
  '"Student, Test",999,,x,A,,,',
  '',
].join('\n');

test("Canvas's export comes back with one column filled, scaled to its points", () => {
  expect(filled(Buffer.from(CANVAS), { jdoe: 78.5, 102: 100 }).toString()).toBe(
    CANVAS.replace('9.50,,', '9.50,39.25,'),
  );
  expect(readRoster(Buffer.from(CANVAS), '', COURSE.title).people.map(({ name }) => name)).toEqual([
    'Doe, Jane',
    'Roe, Zoë',
    'Poe, Al',
  ]);
});

test("another assignment's column is never written to", () => {
  const lines = filled(Buffer.from(CANVAS.replace('Memory lab (8)', 'Essay (8)')), { 101: 80 })
    .toString()
    .split('\n');
  expect([lines[0].split(',').at(-1), lines[2].split(',').at(-1), lines[3]]).toEqual([
    'Memory lab',
    '100',
    '"Doe, Jane",101,s1,jdoe,A,9.50,,95.00,80',
  ]);
});

test.each([
  ['utf8', true],
  ['utf16-le', true],
  ['windows-1252', false],
])("Moodle's worksheet in German and %s comes back in the same dialect", (encoding, addBOM) => {
  const sheet = (grade: string) =>
    iconv.encode(
      'ID;Vollständiger Name;E-Mail-Adresse;Status;Bewertung;Bestwertung;Bewertung kann geändert werden;Zuletzt geändert (Abgabe);Zuletzt geändert (Bewertung);Feedback als Kommentar\r\n' +
        `Teilnehmer/in123;Zoë Groß;z@example.edu;Abgegeben;${grade};100,00;Ja;Montag, 1. März 2027, 23:05;-;\r\n`,
      encoding,
      { addBOM },
    );
  expect(filled(sheet(''), { 123: 78.5 })).toEqual(sheet('78,5'));
  expect(readRoster(sheet(''), '', '').people).toEqual([
    { ids: ['123', 'z@example.edu'], name: 'Zoë Groß', submitted: 'Montag, 1. März 2027, 23:05', row: 1 },
  ]);
});

test.each([
  ['cp932', '、髙橋'],
  ['gbk', '亐王芳'],
  ['cp1251', 'Ѓорѓи Ќосе'],
])('a name in %s keeps its bytes', (encoding, name) => {
  const sheet = (score: string) => iconv.encode(`id,name,score\n1,${name},${score}\n`, encoding);
  expect(filled(sheet(''), { 1: 5 })).toEqual(sheet('5'));
});

test('one stray byte in UTF-8 spoils no name', () => {
  const bytes = Buffer.concat([Buffer.from('id,name\n1,Zoë Groß\n2,Ren'), Buffer.of(0xe9)]);
  expect(readRoster(bytes, '', '').people.map(({ name }) => name)).toEqual(['Zoë Groß', 'René']);
});

test('an export is still known after columns were moved and rows added', () => {
  const moodle = (grade: string) =>
    `Maximum Grade,Full name,Identifier,Grade\n50.00,Al Poe,Participant 7,${grade}\n ,,,\n,,Total,\n`;
  expect(filled(Buffer.from(moodle('')), { 7: 80 }).toString()).toBe(moodle('40'));
  const canvas = (grade: string) =>
    `ID,Memory lab (8),Student,Section\n,50,Points Possible,\n7,${grade},Al,A\n`;
  expect(filled(Buffer.from(canvas('')), { 7: 80 }).toString()).toBe(canvas('40'));
});

test('a plain list is matched whatever its case and leading zeros, and no name becomes a formula', () => {
  const copy = filled(Buffer.from('sep=\t\nName\t Student ID \n=HYPERLINK("x")\t0042\n-2+3\tAB1\n\t\n'), {
    42: 1,
    ab1: 2.5,
  });
  expect(copy.toString()).toBe(
    'Name\t Student ID \tMemory lab\n"\'=HYPERLINK(""x"")"\t0042\t1\n\'-2+3\tAB1\t2.5\n\t\t\n',
  );
});

test.each([
  ['who,what\n1,2\n', /needs a first line with a column named id/],
  ['id,name\n1,a\n01,b\n', /the id 01 twice, in rows 2 and 3/],
  ['id,name\n1,"a\n', /not valid CSV/],
  ['PK\x03\x04', /is a spreadsheet/],
  ['', /lists no students/],
])('%j is refused with its cause', (text, message) => {
  expect(() => readRoster(Buffer.from(text), 'roster.csv', '')).toThrow(message);
});

test.each([
  'Monday, 1 March 2027, 11:05 PM',
  'Monday, March 1, 2027, 11:05 PM',
  'lundi 1 mars 2027, 23:05',
  'lunes, 1 de marzo de 2027, 23:05',
  '1 Mar 2027 23:05',
  '2027-03-01 23:05',
  '2027/03/01 23:05',
  '2027-03-01T22:05:00Z',
  '2027-03-01 17:05:00 -0500',
])('%s is one moment', (text) => {
  expect(parseTimestamp(text, 'Europe/Rome')).toBe(Date.parse('2027-03-01T22:05:00Z'));
});

test('a date that could be read two ways is not read', () => {
  expect(parseTimestamp('01/03/2027 23:05', 'UTC')).toBeUndefined();
  expect(parseTimestamp('mar., 2 febrero 2027, 23:05', 'UTC')).toBeUndefined();
});
