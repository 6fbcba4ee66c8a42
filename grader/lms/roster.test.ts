import iconv from 'iconv-lite';
import { Directory } from '../class/directory';
import { fileWith, zipOf } from '../fixtures/helpers';
import { cellWriter, importSheet } from './import-sheet';
import { readRoster } from './read-roster';
import { readSheetFile } from './sheet-file';

const COURSE = { title: 'Memory lab', maxScore: 100 };

/** Gives each of these ids that score, and returns the import. */
function filled(bytes: Buffer, scores: Record<string, number>, column?: string) {
  const roster = readRoster(bytes, 'roster.csv', { ...COURSE, column });
  const [find, written] = [
    new Directory(roster.people).finderFor(Object.keys(scores)),
    cellWriter(roster, 100),
  ];
  const cells = Object.entries(scores).map(
    ([id, score]) => [find(id).found?.row ?? -1, written(score)] as const,
  );
  return importSheet(roster, new Map(cells), COURSE.maxScore);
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

test("Canvas's export comes back with only our column, scaled to its points", () => {
  expect(filled(Buffer.from(CANVAS), { jdoe: 78.5 }).toString().split('\n')).toEqual([
    'Student,ID,SIS User ID,SIS Login ID,Section,Memory lab (8)',
    ',,,,,Manual Posting',
    '    Points Possible,,,,,50.00',
    '"Doe, Jane",101,s1,jdoe,A,39.25',
    '"Roe, Zoë",102,s2,zroe,A,EX',
    '"Poe, Al",103,s3,apoe,A,12.00',
    '"Student, Test",999,,x,A,',
    '',
  ]);
  expect(readRoster(Buffer.from(CANVAS), '', COURSE).people.map(({ name }) => name)).toEqual([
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
    '"Doe, Jane",101,s1,jdoe,A,80',
  ]);
});

test.each([
  ['utf8', true],
  ['utf16-le', true],
  ['windows-1252', false],
])("Moodle's worksheet in German and %s comes back in the same dialect", (encoding, addBOM) => {
  const sheet = (grade: string, feedback = [';Feedback als Kommentar', ';- gut']) =>
    iconv.encode(
      `ID;Vollständiger Name;E-Mail-Adresse;Status;Bewertung;Bestwertung;Bewertung kann geändert werden;Zuletzt geändert (Abgabe);Zuletzt geändert (Bewertung)${feedback[0]}\r\n` +
        `Teilnehmer/in123;Zoë Groß;z@example.edu;Abgegeben;${grade};100,00;Ja;Montag, 1. März 2027, 23:05;-${feedback[1]}\r\n`,
      encoding,
      { addBOM },
    );
  expect(filled(sheet(''), { 123: 78.5 })).toEqual(sheet('78,5', ['', '']));
  expect(readRoster(sheet(''), '', COURSE).people).toMatchObject([
    {
      ids: ['123', 'z@example.edu', '', ''],
      name: 'Zoë Groß',
      submitted: 'Montag, 1. März 2027, 23:05',
      row: 1,
    },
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
  expect(readRoster(bytes, '', COURSE).people.map(({ name }) => name)).toEqual(['Zoë Groß', 'René']);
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
  ['who,what\n1,2\n', /needs a header with a column named id/],
  ['id,name\n1,a\n01,b\n', /the id 01 twice, in rows 2 and 3/],
  ['id,name\n1,"a\n', /not valid CSV/],
  ['id\n1.23E+11\n', /a spreadsheet has rounded it/],
  ['Identifier,Grade,Maximum grade\nParticipant 1,,lots\n', /is "lots", so scores cannot be scaled/],
  ['', /lists no students/],
])('%j is refused with its cause', (text, message) => {
  expect(() => readRoster(Buffer.from(text), 'roster.csv', COURSE)).toThrow(message);
});

test('the instructor can name the column, and must where two have the title', () => {
  const twice = Buffer.from(CANVAS.replace('Quiz (7)', 'Memory lab（7）'));
  expect(() => filled(twice, { 101: 80 })).toThrow('Give the whole header of one as --column');
  expect(filled(twice, { 101: 80 }, 'Memory lab (7)').toString()).toContain('jdoe,A,8\n');
  expect(() => filled(twice, { 101: 80 }, 'Section')).toThrow('not one for scores');
});

test('a new column goes before the end of a Brightspace line', () => {
  const sheet = 'Username,Quiz Points Grade <Numeric MaxPoints:5>,End-of-Line Indicator\n#al,4,#\n';
  expect(filled(Buffer.from(sheet), { al: 80 }).toString()).toBe(
    'Username,Memory lab Points Grade <Numeric MaxPoints:100>,End-of-Line Indicator\n#al,80,#\n',
  );
});

test('a workbook with a title row reads as the CSV does', async () => {
  const text = (ref, value) => `<c r="${ref}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const rows = [
    text('A1', 'Spring'),
    text('A2', 'id') + text('B2', 'submitted_at'),
    '<c r="A3"><v>1001</v></c><c r="B3" s="1"><v>46447.9618055556</v></c>',
  ];
  const workbook = zipOf({
    'xl/workbook.xml':
      '<workbook xmlns:r="r"><sheets><sheet name="S" sheetId="1" r:id="rId1"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': `<Relationships>${['worksheet', 'styles'].map((kind, i) => `<Relationship Id="rId${i + 1}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${kind}" Target="${kind}.xml"/>`).join('')}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    'xl/worksheet.xml': `<worksheet><sheetData>${rows.map((cells, i) => `<row r="${i + 1}">${cells}</row>`).join('')}</sheetData></worksheet>`,
  });
  const bytes = await readSheetFile(fileWith('roster.xlsx', workbook), 'the roster');
  expect(filled(bytes, { '1001.0': 80 }).toString()).toBe(
    'id,submitted_at,Memory lab\n1001,2027-03-01 23:05:00,80\n',
  );
  await expect(readSheetFile(fileWith('r.xlsx', workbook.subarray(0, 99)), 'the roster')).rejects.toThrow(
    'Save it as',
  );
});
