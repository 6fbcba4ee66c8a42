/** Gathers the students who share a score. A student who works alone is a team of one. */
import { UsageError } from '../../harness/usage-error';
import { idKey } from '../course/id-key';
import type { Handin } from '../lms/handin';
import { idColumnsOf, idOf, peopleIn, type Roster, TEAM_HEADERS } from '../lms/roster';
import { belowTitle, columnsNamed, readSheet } from '../lms/sheet';
import { byId } from './class-record';
import { Directory } from './directory';
import type { Identifier, Identity } from './identify';

export interface Team {
  /** Undefined for a team of one. */
  name?: string;
  members: Identity[];
  /** More than one if several members handed in. */
  handins: Handin[];
  /** One student has two submissions, and nothing says which counts. */
  hasRivals: boolean;
}

/** Equal for two identities of one student. */
export const keyOf = ({ person, submitter, doubt }: Identity): string =>
  person ? `row ${person.row}` : `${doubt ? 'unsure' : 'id'} ${idKey(submitter.id)}`;

export function teamsOf(handins: Handin[], identifier: Identifier): Team[] {
  const teamByKey = new Map<string, Team>();
  const alone = new Set<string>();
  for (const handin of handins) {
    const named = handin.submitters.flatMap((submitter) => identifier.everyoneIn(submitter));
    const teams = [...new Set(named.flatMap(({ person }) => person?.team ?? []))];
    const everyone = [...named, ...teams.flatMap((name) => identifier.teamNamed(name))];
    const joined = [...new Set(everyone.flatMap((member) => teamByKey.get(keyOf(member)) ?? []))];
    // A student keeps the id that their own submission has.
    const members = new Map(
      [...everyone, ...joined.flatMap((each) => each.members), ...named.toReversed()].map((member) => [
        keyOf(member),
        member,
      ]),
    );
    const isSecond = named.length === 1 && alone.size === alone.add(keyOf(named[0])).size;
    const ids = [...members.values()].map(({ submitter }) => submitter.id).sort();
    const team: Team = {
      name: members.size > 1 ? (teams[0] ?? handin.team ?? ids.join('+')) : undefined,
      members: [...members.values()].sort((a, b) => byId(a.submitter, b.submitter)),
      handins: [...joined.flatMap((each) => each.handins), handin],
      hasRivals: isSecond || joined.some(({ hasRivals }) => hasRivals),
    };
    for (const key of members.keys()) teamByKey.set(key, team);
  }
  return [...new Set(teamByKey.values())].sort((a, b) =>
    byId(a.members[0].submitter, b.members[0].submitter),
  );
}

/** Puts the teams of a sheet of its own, such as an LMS's export of groups, into the roster. Returns what to report. */
export function addTeams(roster: Roster, bytes: Buffer, name: string): string[] {
  const list = belowTitle(readSheet(bytes, name), (sheet) => {
    const [team] = columnsNamed(sheet, ...TEAM_HEADERS, 'groupname', 'group', 'groupcode');
    const { kinds } = idColumnsOf(sheet);
    return team === undefined || kinds.length === 0 ? undefined : { kinds, rows: peopleIn(sheet, { team }) };
  });
  if (!list)
    throw new UsageError(`${name} needs a header with a column of ids, and one named team or group_name.`);
  const directory = new Directory(roster.people);
  const shared = list.kinds.findIndex((kind) => kind !== 'any' && roster.idKinds.includes(kind));
  const idIn = (row: { ids: string[] }): string => row.ids[shared] || idOf(row);
  const find =
    shared < 0
      ? directory.finderFor(list.rows.map(idIn))
      : directory.finderIn([roster.idKinds.indexOf(list.kinds[shared])]);
  return list.rows.flatMap((row) => {
    const { found } = find(idIn(row));
    if (found?.team !== undefined && row.team !== undefined && found.team !== row.team)
      throw new UsageError(`${name} puts ${idIn(row)} in two teams: ${found.team} and ${row.team}.`);
    if (found) found.team ??= row.team;
    return found || row.team === undefined
      ? []
      : `${idIn(row)}, of the team ${row.team}, matches nobody on the roster.`;
  });
}
