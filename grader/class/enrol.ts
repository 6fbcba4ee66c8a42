/** Joins the download with the roster and the deadline. */
import { type Deadline, type Lateness, latenessOf } from '../course/deadline';
import { folderNames } from './class-record';
import type { Handin } from '../lms/handin';
import { directoryOf, type Person, type Roster } from '../lms/roster';
import { parseTimestamp } from '../lms/timestamp';

export interface Enrolled {
  handin: Handin;
  folder: string;
  person?: Person;
  late?: Lateness;
  notes: string[];
}

function timing(
  handin: Handin,
  person: Person | undefined,
  deadline?: Deadline,
): Pick<Enrolled, 'late' | 'notes'> {
  const written = person?.submitted === '-' ? undefined : person?.submitted;
  const time =
    deadline && (handin.submittedAt ?? (written ? parseTimestamp(written, deadline.timeZone) : undefined));
  if (deadline && time !== undefined)
    return {
      late: latenessOf(deadline, time, [handin.id, handin.email ?? '', ...(person?.ids ?? [])]),
      notes: [],
    };
  if (deadline && written)
    return {
      notes: [
        `The time "${written}" could not be read, so no late penalty was applied. Write it like 2027-03-01 23:05.`,
      ],
    };
  return {
    notes: handin.isMarkedLate
      ? ['Canvas marks it late but gives no time, so no late penalty was applied.']
      : [],
  };
}

export function enrol(handins: Handin[], roster?: Roster, deadline?: Deadline): Enrolled[] {
  const find = directoryOf(roster);
  const folders = folderNames(handins.map(({ id }) => id));
  const people = handins.map(({ id, email }) => find(id) ?? (email ? find(email) : undefined));
  return handins.map((handin, i) => {
    const match = people[i];
    const isShared = match !== undefined && people.indexOf(match) !== people.lastIndexOf(match);
    const { late, notes } = timing(handin, match, deadline);
    if (isShared)
      notes.push(`More than one submission matches ${match.ids[0]} on the roster, so none was filled in.`);
    else if (roster && !match) notes.push('Not on the roster.');
    return { handin, folder: folders[i], person: isShared ? undefined : match, late, notes };
  });
}
