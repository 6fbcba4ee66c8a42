/** A class list: who is in the course, and where their score goes. Each LMS reads its own export into one. */
import { UsageError } from '../../harness/usage-error';
import { cellAt, columnsNamed, numberIn, type Sheet, simplified } from './sheet';

/** `any` is a column that does not say what its ids are. */
export type IdKind = 'canvas' | 'participant' | 'number' | 'username' | 'email' | 'any';

export interface Person {
  /** One for each of the roster's `idKinds`, and empty where the cell is. */
  ids: string[];
  name: string;
  row: number;
  team?: string;
  /** When they handed in, in the roster's own words. Undefined if it has no column for that. */
  submitted?: string;
  /** Due times of their own, likewise. */
  dues?: string[];
}

/** The score's column, as the instructor asks for it. */
export interface Wanted {
  title: string;
  /** From `--column`. */
  column?: string;
  maxScore: number;
}

export interface Target {
  /** Undefined if the column must be added. */
  column?: number;
  header: string;
  /** What the LMS says that the score is out of. */
  outOf?: number;
  /** What the instructor should know before importing. */
  notice?: string;
}

export interface Roster {
  sheet: Sheet;
  idKinds: IdKind[];
  people: Person[];
  target: Target;
  /** The columns that an import needs beside the score. Undefined keeps them all. */
  needed?: number[];
  /** A new column goes before this one. */
  endColumn?: number;
  /** Canvas's row of points possible. */
  pointsRow?: number;
  /** What the LMS takes in a cell to excuse a student. */
  excusedMark?: string;
}

export const idOf = ({ ids }: { ids: string[] }): string => ids.find(Boolean) ?? '';

/** In the order in which one is taken for a student's id. */
const ID_HEADERS: Record<string, IdKind> = {
  id: 'any',
  studentid: 'number',
  sid: 'number',
  idnumber: 'number',
  studentnumber: 'number',
  sisuserid: 'number',
  orgdefinedid: 'number',
  canvasuserid: 'canvas',
  canvasid: 'canvas',
  userid: 'any',
  identifier: 'any',
  username: 'username',
  githubusername: 'username',
  login: 'username',
  loginid: 'username',
  sisloginid: 'username',
  netid: 'username',
  email: 'email',
  emailaddress: 'email',
};

export function idColumnsOf(sheet: Sheet): { columns: number[]; kinds: IdKind[] } {
  const columns = columnsNamed(sheet, ...Object.keys(ID_HEADERS));
  return { columns, kinds: columns.map((column) => ID_HEADERS[simplified(sheet.rows[0][column])]) };
}

export function nameColumnsOf(sheet: Sheet): number[] {
  const whole = columnsNamed(sheet, 'name', 'fullname', 'student', 'studentname').slice(0, 1);
  return whole.length > 0
    ? whole
    : columnsNamed(sheet, 'firstname', 'givenname', 'lastname', 'surname', 'familyname');
}

/** Not `group`, which in many lists is a lab section. */
export const TEAM_HEADERS = ['team', 'teamname', 'teamid', 'teamnumber'];
export const TIME_HEADERS = (
  'submittedat submitted submissiontime submissiondate submittedon datesubmitted timesubmitted submittedtime ' +
  'submissiontimestamp timestamp datetime handedin'
).split(' ');
const DUE_HEADERS = ['due', 'duedate', 'dueat', 'extension', 'extendeduntil', 'personalduedate'];

const teamIn = (cell: string): string | undefined =>
  /^(|0|none|na|no|null|noteam|solo|alone|individual|tbd|tba|unassigned)$/.test(simplified(cell))
    ? undefined
    : cell;

export interface Columns {
  ids: number[];
  names: number[];
  team?: number;
  submitted?: number;
}

/** Columns that anyone may add to any export, such as `team`, are found here. */
export function peopleIn(sheet: Sheet, columns: Partial<Columns> = {}): Person[] {
  const {
    ids = idColumnsOf(sheet).columns,
    names = nameColumnsOf(sheet),
    team = columnsNamed(sheet, ...TEAM_HEADERS)[0],
    submitted = columnsNamed(sheet, ...TIME_HEADERS)[0],
  } = columns;
  const dues = columnsNamed(sheet, ...DUE_HEADERS);
  const filled = (cells: string[], among: number[]): string[] =>
    among.map((column) => cellAt(cells, column)).filter((cell) => cell !== '' && cell !== '-');
  return sheet.rows
    .map((cells, row): Person => ({
      ids: ids.map((column) => cellAt(cells, column)),
      name: filled(cells, names).join(' '),
      row,
      team: teamIn(cellAt(cells, team)),
      submitted: submitted === undefined ? undefined : filled(cells, [submitted]).join(),
      dues: filled(cells, dues),
    }))
    .filter((person) => person.row > 0 && idOf(person) !== '');
}

export interface Assignment {
  column: number;
  /** Its header without what the LMS adds. */
  title: string;
}

const spaced = (text: string): string =>
  text.normalize('NFKC').trim().replace(/\s+/g, ' ').replaceAll(' (', '(');

/** The one whose title or whole header is the wanted one. Letter case decides only between two. */
export function findAssignment<T extends Assignment>(sheet: Sheet, all: T[], wanted: Wanted): T | undefined {
  const name = spaced(wanted.column ?? wanted.title);
  const headerOf = ({ column }: T): string => spaced(sheet.rows[0][column]);
  const named = (same: (text: string) => string): T[] =>
    all.filter((each) => [spaced(each.title), headerOf(each)].some((text) => same(text) === same(name)));
  const [exact, loose] = [named(String), named((text) => text.toLowerCase())];
  const found = exact.length > 0 ? exact : loose;
  if (found.length > 1) {
    throw new UsageError(
      `More than one column of the roster is called "${name}": ${found.map(headerOf).join('; ')}. Give the whole header of one as --column.`,
    );
  }
  if (
    found.length === 0 &&
    sheet.rows[0].some((header) => spaced(header).toLowerCase() === name.toLowerCase())
  )
    throw new UsageError(
      `The column "${name}" of the roster is not one for scores. Name another with --column.`,
    );
  return found[0];
}

/** An existing column. `maximum` is what the export says that it is out of, if the export says. */
export function targetAt(sheet: Sheet, column: number, maximum: string | undefined, wanted: Wanted): Target {
  const [header, outOf] = [sheet.rows[0][column], numberIn(maximum)];
  if (maximum && (outOf === undefined || outOf < 0)) {
    throw new UsageError(
      `The maximum of the roster's column "${header}" is "${maximum}", so scores cannot be scaled to it. Write it as a plain number, such as 100.`,
    );
  }
  if (outOf) return { column, header, outOf };
  return {
    column,
    header,
    notice: `The roster gives no maximum for "${header}", so its scores are out of ${wanted.maxScore}.`,
  };
}
