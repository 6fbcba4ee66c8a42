/** A class list: who is in the course, and where their score goes. */
import { UsageError } from '../../harness/usage-error';
import { decimalMarkOf, NUMBER, readSheet, type Sheet, writeSheet } from './sheet';

export interface Person {
  /** The first is their id. A submission can also be matched by one of the others. */
  ids: string[];
  name: string;
  /** When they handed in, in the roster's own words. */
  submitted?: string;
  row: number;
}

export interface Roster {
  sheet: Sheet;
  people: Person[];
  /** Undefined if a column must be added. */
  scoreColumn?: number;
  /** What the platform says that the score is out of. */
  outOf?: number;
  /** Canvas's row of points possible. */
  pointsRow?: number;
}

const ID_HEADERS = [
  'id',
  'studentid',
  'sid',
  'idnumber',
  'studentnumber',
  'sisuserid',
  'userid',
  'identifier',
  'username',
  'login',
  'sisloginid',
  'netid',
  'email',
  'emailaddress',
];

const simplified = (text = ''): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
const numberIn = (cell = ''): number | undefined =>
  NUMBER.test(cell.trim()) ? Number(cell.replace(',', '.')) : undefined;

/** Spreadsheets drop an id's leading zeros, and people type ids in either case. */
const idKey = (id: string): string =>
  id
    .trim()
    .normalize()
    .toLowerCase()
    .replace(/^0+(?=\d+$)/, '');

/** The columns that have one of these headers, in the order of the headers. */
const columnsNamed = ([header]: string[][], ...names: string[]): number[] =>
  names.map((name) => header.map(simplified).indexOf(name)).filter((column) => column >= 0);

function peopleIn(rows: string[][], ids: number[], names: number[], submitted?: number): Person[] {
  const cells = (row: string[], columns: number[]): string[] =>
    columns.map((column) => row[column]?.trim()).filter(Boolean);
  return rows
    .map((row, i): Person => ({
      ids: cells(row, ids),
      name: cells(row, names).join(' '),
      submitted: submitted === undefined ? undefined : row[submitted]?.trim(),
      row: i,
    }))
    .filter((person) => person.row > 0 && person.ids.length > 0);
}

function nameColumns(rows: string[][]): number[] {
  const whole = columnsNamed(rows, 'name', 'fullname', 'student', 'studentname').slice(0, 1);
  return whole.length > 0
    ? whole
    : columnsNamed(rows, 'firstname', 'givenname', 'lastname', 'surname', 'familyname');
}

const isParticipant = (cell = ''): boolean => /^\D{4,}\d+$/.test(cell.trim());

/** Moodle translates the worksheet's headers, but each row starts like `Participant 123` and has the maximum after the grade. */
function moodleWorksheet(sheet: Sheet): Roster | undefined {
  const [header] = sheet.rows;
  const named = (name: string): number | undefined => columnsNamed(sheet.rows, name)[0];
  const id = named('identifier') ?? 0;
  // Rows that someone added, such as a total, are nobody's.
  const people = sheet.rows.slice(1).filter((row) => isParticipant(row[id]));
  if (people.length === 0) return undefined;
  const constant = header.findLastIndex((_, column) =>
    people.every((row) => /^\d+[.,]\d+$/.test(row[column] ?? '') && row[column] === people[0][column]),
  );
  const hasTheShape =
    2 * people.length >= sheet.rows.length - 1 && constant >= 3 && constant + 3 < header.length;
  const maximum = named('maximumgrade') ?? (hasTheShape ? constant : undefined);
  if (maximum === undefined) return undefined;
  const email = named('emailaddress') ?? people[0].slice(0, maximum).findIndex((cell) => cell.includes('@'));
  const listed = peopleIn(
    sheet.rows,
    [id, email],
    [named('fullname') ?? 1],
    named('lastmodifiedsubmission') ?? maximum + 2,
  );
  return {
    sheet,
    people: listed
      .filter(({ ids }) => isParticipant(ids[0]))
      .map((person) => ({ ...person, ids: person.ids.with(0, person.ids[0].replace(/^\D+/, '')) })),
    scoreColumn: named('grade') ?? maximum - 1,
    outOf: numberIn(people[0][maximum]),
  };
}

function canvasExport(sheet: Sheet, title: string): Roster | undefined {
  const { rows } = sheet;
  if (
    columnsNamed(rows, 'id', 'section').length < 2 ||
    columnsNamed(rows, 'student', 'lastname').length === 0
  )
    return undefined;
  const assignments = rows[0].flatMap((header, column) =>
    /\(\d+\)$/.test(header.trim()) ? { column, name: simplified(header.replace(/\(\d+\)\s*$/, '')) } : [],
  );
  const people = peopleIn(rows, columnsNamed(rows, ...ID_HEADERS), nameColumns(rows));
  const onlyOne = (found: typeof assignments): number | undefined =>
    found.length === 1 ? found[0].column : undefined;
  const isBlank = ({ column }: { column: number }): boolean =>
    people.every(({ row }) => /^(|EX|N\/A)$/.test(rows[row][column]?.trim() ?? ''));
  const scoreColumn =
    onlyOne(assignments.filter(({ name }) => name === simplified(title))) ??
    onlyOne(assignments.filter(({ name }) => name.includes(simplified(title)) || name.includes('kmemlab'))) ??
    (assignments.every(isBlank) ? onlyOne(assignments) : undefined) ??
    columnsNamed(rows, simplified(title))[0];
  const pointsRow = rows.findIndex((row) => row.map(simplified).includes('pointspossible'));
  return {
    sheet,
    people: people.filter(({ name }) => !['studenttest', 'teststudent'].includes(simplified(name))),
    scoreColumn,
    outOf: numberIn(rows[pointsRow]?.[scoreColumn]),
    pointsRow: pointsRow < 0 ? undefined : pointsRow,
  };
}

function plainList(sheet: Sheet, title: string, name: string): Roster {
  const { rows } = sheet;
  const ids = columnsNamed(rows, ...ID_HEADERS);
  if (ids.length === 0) {
    throw new UsageError(
      `${name} needs a first line with a column named id (or sid, username or email). It has: ${rows[0].join(', ').slice(0, 200)}.`,
    );
  }
  const [submitted] = columnsNamed(rows, 'submittedat', 'submitted');
  return {
    sheet,
    people: peopleIn(rows, ids, nameColumns(rows), submitted),
    scoreColumn: columnsNamed(rows, simplified(title), 'score', 'grade')[0],
  };
}

/** `title` is the course's, and names the column for the score. */
export function readRoster(bytes: Buffer, name: string, title: string): Roster {
  const sheet = readSheet(bytes, name);
  if (sheet.rows.length < 2) throw new UsageError(`${name} lists no students.`);
  const roster = canvasExport(sheet, title) ?? moodleWorksheet(sheet) ?? plainList(sheet, title, name);
  const rowById = new Map<string, number>();
  for (const {
    ids: [id],
    row,
  } of roster.people) {
    const earlier = rowById.get(idKey(id));
    if (earlier !== undefined)
      throw new UsageError(`${name} has the id ${id} twice, in rows ${earlier + 1} and ${row + 1}.`);
    rowById.set(idKey(id), row);
  }
  return roster;
}

/** Finds people by any of their ids. Where two share one, it counts for the one whose first id it is, or for neither. */
export function directoryOf(roster?: Roster): (id: string) => Person | undefined {
  const people = new Map<string, Person | undefined>();
  for (const person of roster?.people ?? []) {
    for (const key of new Set(person.ids.slice(1).map(idKey)))
      people.set(key, people.has(key) ? undefined : person);
  }
  for (const person of roster?.people ?? []) people.set(idKey(person.ids[0]), person);
  return (id) => people.get(idKey(id));
}

/** A copy of the roster with these scores in it, by row. Other cells stay as they are, and so does an excused student's. */
export function filledRoster(
  roster: Roster,
  scores: Map<number, number>,
  { title, maxScore }: { title: string; maxScore: number },
): Buffer {
  const { sheet, pointsRow } = roster;
  const width = Math.max(...sheet.rows.map((row) => row.length));
  const column = roster.scoreColumn ?? width;
  const mark = decimalMarkOf(sheet);
  const written = (points: number): string =>
    String(Math.round((100 * points * (roster.outOf || maxScore)) / maxScore) / 100).replace('.', mark);
  const rows = sheet.rows.map((cells, row) => {
    const padded = Array.from({ length: Math.max(width, column + 1) }, (_, i) => cells[i] ?? '');
    const score = row === pointsRow && !roster.outOf ? maxScore : scores.get(row);
    if (row === 0) padded[column] ||= title;
    else if (score !== undefined && padded[column].trim() !== 'EX') padded[column] = written(score);
    return padded;
  });
  return writeSheet({ ...sheet, rows });
}
