/** From a folder, an archive or some texts to a Submission. */
import { statSync } from 'node:fs';
import { basename, posix } from 'node:path';
import { catalog } from '../../harness/catalog/catalog';
import { chooseFile } from './choose';
import { Unreadable, type Entry } from './entry';
import { fileEntry, folderEntries } from './folder';
import { cleanName } from './names';
import { orUnreadable, readSources, type Found } from './sources';
import { starterOf, type Submission } from './submission';

function submissionOf(found: Found, ids: string[]): Submission {
  const readable = found.files.filter(({ refusal }) => !refusal);
  const sources = new Map(readable.map(({ path, text }) => [path, text]));
  // A helper that was renamed on the way must still be found by the import that names it.
  for (const { path, text } of readable) {
    const original = posix.join(posix.dirname(path), cleanName(path));
    if (!sources.has(original) && original.toLowerCase() !== path.toLowerCase()) sources.set(original, text);
  }
  return { sources, files: Object.fromEntries(ids.map((id) => [id, chooseFile(id, found, starterOf(id))])) };
}

/** A submission of just these texts, by exercise id. */
export function submissionWith(texts: Record<string, string>): Submission {
  return submissionOf(
    {
      files: Object.entries(texts).map(([id, text]) => ({ path: `${id}.ts`, text, depth: 0 })),
      unopened: [],
    },
    Object.keys(texts),
  );
}

export const holdsNoExercise = ({ files }: Submission): boolean =>
  Object.values(files).every((choice) => choice.problem !== undefined && choice.isMissing);

export async function submissionFrom(entries: Entry[], ids: string[]): Promise<Submission> {
  const found = await orUnreadable(() => readSources(entries));
  const submission = submissionOf(found, ids);
  if (holdsNoExercise(submission) && found.unopened.length > 0) throw new Unreadable(found.unopened[0].why);
  return submission;
}

function entriesAt(path: string, ids: string[]): Entry[] {
  const stats = statSync(path);
  if (stats.isDirectory()) return folderEntries(path);
  if (!stats.isFile()) throw new Unreadable('it is neither a file nor a folder');
  // One file, for one exercise, can have any name.
  const isOnlyChoice =
    ids.length === 1 &&
    path.endsWith('.ts') &&
    !catalog().some(({ id }) => cleanName(basename(path)) === `${id}.ts`);
  return [fileEntry(path, isOnlyChoice ? `${ids[0]}.ts` : basename(path))];
}

/** From a folder, an archive or one file. */
export async function readSubmission(path: string, ids: string[]): Promise<Submission> {
  try {
    return await orUnreadable(() => submissionFrom(entriesAt(path, ids), ids));
  } catch (error) {
    throw new Unreadable(`Cannot read the submission ${path}: ${(error as Unreadable).message}.`);
  }
}
