/** Who is in a class and what each team handed in, from a download and perhaps a roster. */
import { UsageError } from '../../harness/usage-error';
import { readDownload } from '../lms/download';
import { openClass } from '../lms/listing';
import { readRoster } from '../lms/read-roster';
import type { Roster, Wanted } from '../lms/roster';
import { readSheetFile } from '../lms/sheet-file';
import { Directory } from './directory';
import { Identifier } from './identify';
import { addTeams, type Team, teamsOf } from './teams';

export interface ClassFiles {
  out: string;
  roster?: string;
  teams?: string;
  adjustments?: string;
}

export type ClassAsRead = Awaited<ReturnType<typeof readDownload>> & {
  teams: Team[];
  roster?: Roster;
  rosterBytes?: Buffer;
  notices: string[];
  /** Must be called once the work has been read. */
  close(): void;
};

export async function readClass(
  path: string,
  exerciseIds: string[],
  wanted: Wanted,
  files: ClassFiles,
): Promise<ClassAsRead> {
  const rosterBytes =
    files.roster === undefined ? undefined : await readSheetFile(files.roster, 'the roster');
  const roster = rosterBytes && readRoster(rosterBytes, files.roster as string, wanted);
  if (!roster && (files.teams ?? wanted.column) !== undefined)
    throw new UsageError('--teams and --column need a --roster.');
  const notices =
    roster && files.teams !== undefined
      ? addTeams(roster, await readSheetFile(files.teams, 'the teams'), files.teams)
      : [];
  const { root, close } = await openClass(path, [files.out, files.roster, files.teams, files.adjustments]);
  try {
    const directory = new Directory(roster?.people ?? []);
    const download = await readDownload(root, {
      exerciseIds,
      roster,
      isKnownId: (id) => directory.owners(id).length > 0,
    });
    const submitters = download.handins.flatMap((handin) => handin.submitters);
    return {
      ...download,
      teams: teamsOf(download.handins, new Identifier(roster, submitters)),
      roster,
      rosterBytes,
      notices,
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
