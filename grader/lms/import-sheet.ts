/** The roster with scores in it, ready for the LMS to import. */
import type { Roster } from './roster';
import { cellAt, decimalMarkOf, writeSheet } from './sheet';

export const gradeAt = ({ sheet, target }: Roster, row: number): string =>
  cellAt(sheet.rows[row], target.column);

/** Returns how points out of `maxScore` are written in the roster's column. */
export function cellWriter({ sheet, target, needed }: Roster, maxScore: number): (points: number) => string {
  const own = sheet.rows.flatMap((cells) =>
    cells.slice(target.column ?? cells.length, (target.column ?? 0) + 2),
  );
  const mark = decimalMarkOf(
    [...(needed ? own : []), ...sheet.rows.flatMap((cells) => cells.slice(1))],
    sheet.delimiter,
  );
  return (points) =>
    String(Math.round((100 * points * (target.outOf ?? maxScore)) / maxScore) / 100).replace('.', mark);
}

/** `cells` are the new grades, by row. Every other cell is as it was, or is left out with its column. */
export function importSheet(roster: Roster, cells: Map<number, string>, maxScore: number): Buffer {
  const { sheet, target, needed, pointsRow, endColumn } = roster;
  const width = Math.max(...sheet.rows.map((row) => row.length));
  const ours = target.column ?? width;
  const columns = Array.from({ length: width }, (_, i) => i).filter(
    (i) => i === ours || (needed?.includes(i) ?? true),
  );
  if (target.column === undefined)
    columns.splice(endColumn === undefined ? width : columns.indexOf(endColumn), 0, ours);
  const cellFor = (row: number): string | undefined => {
    if (row === 0) return target.header;
    return row === pointsRow && target.column === undefined
      ? cellWriter(roster, maxScore)(maxScore)
      : cells.get(row);
  };
  const rows = sheet.rows.map((old, row) =>
    columns.map((i) => (i === ours ? cellFor(row) : undefined) ?? old[i] ?? ''),
  );
  return writeSheet({ ...sheet, rows });
}
