import { UsageError } from '../../harness/usage-error';
import { idKey } from '../course/id-key';
import { ALL_LMS } from './all';
import { plainRoster } from './plain';
import { idOf, type Roster, type Wanted } from './roster';
import { belowTitle, readSheet, rowNumber, type Sheet } from './sheet';

function recognise(sheet: Sheet, wanted: Wanted): Roster | undefined {
  for (const lms of ALL_LMS) {
    const roster = lms.readRoster?.(sheet, wanted);
    if (roster) return roster;
  }
  return plainRoster(sheet, wanted);
}

/** A spreadsheet shows a long number like this, and saves what it shows. */
export const isRounded = (id: string): boolean => /^\d[.,]\d+E\+\d+$/i.test(id);

export function readRoster(bytes: Buffer, name: string, wanted: Wanted): Roster {
  const sheet = readSheet(bytes, name);
  const roster = belowTitle(sheet, (rest) => recognise(rest, wanted));
  if (!roster && sheet.rows.length > 1) {
    throw new UsageError(
      `${name} needs a header with a column named id (or sid, username or email). Its first line has: ${sheet.rows[0].join(', ').slice(0, 200)}.`,
    );
  }
  if (!roster || roster.people.length === 0) throw new UsageError(`${name} lists no students.`);
  const rowById = new Map<string, number>();
  for (const person of roster.people) {
    const [id, row] = [idOf(person), rowNumber(roster.sheet, person.row)];
    if (isRounded(id))
      throw new UsageError(
        `${name} has the id ${id} in row ${row}: a spreadsheet has rounded it. Export the list again.`,
      );
    const key = `${person.ids.indexOf(id)} ${idKey(id)}`;
    if (rowById.has(key))
      throw new UsageError(`${name} has the id ${id} twice, in rows ${rowById.get(key)} and ${row}.`);
    rowById.set(key, row);
  }
  return roster;
}
