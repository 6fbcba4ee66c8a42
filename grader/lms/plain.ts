/** A list that a person made: any sheet with a column of ids. */
import {
  findAssignment,
  idColumnsOf,
  nameColumnsOf,
  peopleIn,
  type Roster,
  TEAM_HEADERS,
  TIME_HEADERS,
  type Wanted,
} from './roster';
import { columnsNamed, type Sheet } from './sheet';

export function plainRoster(sheet: Sheet, wanted: Wanted): Roster | undefined {
  const { columns, kinds } = idColumnsOf(sheet);
  if (columns.length === 0) return undefined;
  const taken = [
    ...columns,
    ...nameColumnsOf(sheet),
    ...columnsNamed(sheet, ...TEAM_HEADERS, ...TIME_HEADERS),
  ];
  const others = sheet.rows[0].flatMap((title, column) => (taken.includes(column) ? [] : { column, title }));
  const column =
    findAssignment(sheet, others, wanted)?.column ??
    (wanted.column === undefined ? columnsNamed(sheet, 'score', 'grade')[0] : undefined);
  return {
    sheet,
    idKinds: kinds,
    people: peopleIn(sheet),
    target:
      column === undefined
        ? { header: wanted.column ?? wanted.title }
        : { column, header: sheet.rows[0][column] },
  };
}
