/** Moodle: its bulk download, and its grading worksheet. The headers are translated, so columns are known by their cells. */
import { UsageError } from '../../harness/usage-error';
import type { Handin } from './handin';
import { downloadOf, entriesOf, groupBy, type Lms, uploadsIn } from './lms';
import { holdsName } from './names';
import { type Person, peopleIn, type Roster, targetAt } from './roster';
import { cellAt, columnsNamed, numberIn, type Sheet, simplified } from './sheet';

interface Name {
  id: string;
  name: string;
  file?: string;
}

/** `Jane Doe_123_assignsubmission_file`, with or without a last underscore, or followed by a file's name. */
function parseName(text: string): Name | undefined {
  const [, name, id, kind, file] = /^(.*?)_(?:(\d*)_)?assignsubmission_([a-z]+)_?(.*)$/.exec(text) ?? [];
  return kind ? { id: id || name, name, file: kind === 'file' ? file : undefined } : undefined;
}

/**
 * A team's folder has the group's name and the group's id, which can equal some participant's. So it is decided
 * once for the download whether its names are those of groups. If so, this gives the members of each.
 */
function groupsIn(
  names: Name[],
  { sheet, people, idKinds }: Roster,
): ((name: string) => Person[]) | undefined {
  if (idKinds[0] !== 'participant') return undefined;
  const membersBy = (column: number) => (name: string) => {
    const groupOf = ({ row }: Person): string => cellAt(sheet.rows[row], column);
    const alike = people.filter((person) => simplified(groupOf(person)) === simplified(name));
    const same = alike.filter((person) => groupOf(person) === name);
    // A folder's name loses some punctuation, which may be all that tells two groups apart.
    return same.length > 0 || new Set(alike.map(groupOf)).size > 1 ? same : alike;
  };
  const byId = new Map(people.map((person) => [person.ids[0], person.name]));
  const [nameColumn] = [...columnsNamed(sheet, 'fullname'), 1];
  let [best, most] = [
    undefined as number | undefined,
    names.filter(({ id, name }) => holdsName(name, byId.get(id) ?? '')).length,
  ];
  sheet.rows[0].forEach((_, column) => {
    const cells = new Set(people.map(({ row }) => simplified(sheet.rows[row][column])));
    const count = column === nameColumn ? 0 : names.filter(({ name }) => cells.has(simplified(name))).length;
    if (count > most) [best, most] = [column, count];
  });
  return best === undefined ? undefined : membersBy(best);
}

const isParticipant = (cell: string): boolean => /^\D{2,}\d+$/.test(cell);
const isDate = (cell: string): boolean =>
  /\p{Nd}{4}/u.test(cell) && /\p{Nd} ?[:.h時时시] ?\p{Nd}{2}/u.test(cell) && /\s/.test(cell);

interface Layout {
  grade: number;
  maximum?: number;
  submitted?: number;
  graded?: number;
}

/** The maximum is the same in every row, follows the grade, and comes before the two times of last change. */
function layoutOf(sheet: Sheet, rows: string[][]): Layout | undefined {
  const named = (name: string): number | undefined => columnsNamed(sheet, name)[0];
  const [grade, maximum] = [named('grade'), named('maximumgrade') ?? named('scale')];
  const columns = [...sheet.rows[0].keys()];
  const all = (column: number, test: (cell: string) => boolean): boolean =>
    rows.every((row) => test(cellAt(row, column)));
  // A spreadsheet or a person may have emptied a few of these cells.
  const times = columns.filter(
    (column) =>
      all(column, (cell) => cell === '-' || cell === '' || isDate(cell)) &&
      !all(column, (cell) => cell === ''),
  );
  const timesAfter = (column: number): number[] => times.filter((each) => each > column);
  if (grade !== undefined && maximum !== undefined) {
    const [submitted = named('lastmodifiedsubmission'), graded = named('lastmodifiedgrade')] =
      named('lastmodifiedgrade') === undefined ? timesAfter(maximum) : [];
    return { grade, maximum, submitted, graded };
  }
  const found = columns.findLast(
    (column) =>
      column >= 3 &&
      timesAfter(column).length >= 2 &&
      all(column, (cell) => cell === cellAt(rows[0], column) && numberIn(cell) !== undefined),
  );
  if (found === undefined)
    return times.length >= 2 &&
      rows.some((row) => times.some((column) => row[column] === '-')) &&
      columns.length >= 8
      ? { grade: -1 }
      : undefined;
  const [submitted, graded] = timesAfter(found);
  return { grade: found - 1, maximum: found, submitted, graded };
}

/** An override adds three dates before the grade, with the due date in the middle. An extension is told in the status. */
function duesIn(sheet: Sheet, rows: string[][], { grade }: Layout): (cells: string[]) => string[] {
  const before = [...sheet.rows[0].keys()].slice(1, grade);
  const holdsDates = (column: number): boolean =>
    column < grade &&
    rows.every(
      (row) => /^-?$/.test(cellAt(row, column)) || (isDate(row[column]) && !row[column].includes(' - ')),
    );
  const first = before.findLast(
    (column) => [0, 1, 2].every((i) => holdsDates(column + i)) && !holdsDates(column - 1),
  );
  const due = columnsNamed(sheet, 'duedate')[0] ?? (first === undefined ? undefined : first + 1);
  const named = columnsNamed(sheet, 'status');
  const statuses = named.length > 0 ? named : before.filter((column) => !holdsDates(column));
  return (cells) =>
    [
      cellAt(cells, due),
      ...statuses.flatMap((column) =>
        cellAt(cells, column)
          .split(' - ')
          .filter(isDate)
          .map((part) => part.replace(/^\P{Nd}*[:：]\s*|\s+-$/gu, '')),
      ),
    ].filter(isDate);
}

export const moodle: Lms = {
  readDownload(items, clues) {
    const found = uploadsIn(items, ({ name }) => parseName(name));
    if (!found) return undefined;
    const membersOf = clues.roster && groupsIn(found.uploads, clues.roster);
    const handins = groupBy(found.uploads, ({ id }) => id).map((uploads): Handin => {
      const [{ id, name }] = uploads;
      const members = membersOf?.(name) ?? [];
      const entries = (): ReturnType<Handin['entries']> => entriesOf(uploads);
      if (members.length === 0)
        return { submitters: [{ id, name, kind: membersOf ? 'private' : 'participant' }], entries };
      const submitters = members.map((member) => ({
        id: member.ids[0],
        name: member.name,
        kind: 'participant' as const,
      }));
      return { submitters, team: name, entries };
    });
    return downloadOf('Moodle', handins, found.others, clues);
  },

  /** Moodle saves any feedback cell that differs, so the import ends before that column. */
  readRoster(sheet, wanted) {
    const named = (name: string): number | undefined => columnsNamed(sheet, name)[0];
    const id = named('identifier') ?? 0;
    // Rows that someone added, such as a total, are nobody's.
    const rows = sheet.rows.slice(1).filter((row) => isParticipant(cellAt(row, id)));
    const startsHere =
      rows.length > 0 && rows[0] === sheet.rows.slice(1).find((row) => row.some((cell) => cell.trim()));
    const layout =
      (startsHere || (rows.length > 0 && named('identifier') !== undefined)) && layoutOf(sheet, rows);
    if (!layout) return undefined;
    const { grade, maximum, submitted, graded } = layout;
    if (maximum === undefined || named('scale') !== undefined) {
      throw new UsageError(
        "The roster is a Moodle worksheet, but its maximum grade cannot be read, so scores cannot be scaled to it. Set the assignment's grade to points, and download the worksheet again.",
      );
    }
    const email = named('emailaddress') ?? rows[0].slice(0, maximum).findIndex((cell) => cell.includes('@'));
    const [number, username] = [named('idnumber') ?? -1, named('username') ?? -1];
    const duesOf = duesIn(sheet, rows, layout);
    // Blind marking leaves out the names, and then the status comes second.
    const names = [named('fullname') ?? (named('status') === 1 || (email < 0 && grade <= 2) ? -1 : 1)];
    const people = peopleIn(sheet, {
      ids: [id, email, number, username],
      names,
      team: named('group'),
      submitted,
    })
      .filter(({ ids }) => isParticipant(ids[0]))
      .map((person) => ({
        ...person,
        ids: person.ids.with(0, person.ids[0].replace(/^\D+/, '')),
        dues: duesOf(sheet.rows[person.row]),
      }));
    const isFeedback = (column: number): boolean =>
      named('feedbackcomments') === undefined
        ? graded !== undefined && column > graded
        : column === named('feedbackcomments');
    return {
      sheet,
      idKinds: ['participant', 'email', 'number', 'username'],
      people,
      target: targetAt(sheet, grade, cellAt(rows[0], maximum) || 'empty', wanted),
      needed: [...sheet.rows[0].keys()].filter((column) => !isFeedback(column)),
    };
  },
};
