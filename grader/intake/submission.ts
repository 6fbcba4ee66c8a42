import { statSync } from 'node:fs';
import { basename, posix } from 'node:path';
import { starters } from '#prepared/starters';
import { catalog } from '../../harness/catalog/catalog';
import type { Sources } from '../../harness/sandbox/imports';
import { type Choice, chooseFile } from './choose';
import { type Entry, Unreadable } from './entry';
import { fileEntry, folderEntries } from './folder';
import { cleanName } from './names';
import { type Found, orUnreadable, readSources } from './sources';

export interface Submission {
  sources: Sources;
  /** By exercise id. */
  files: Record<string, Choice>;
}

export const starterOf = (id: string): string => starters[id] ?? '';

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

/** The exercise's file and, if it imports any, all the others: whatever could affect its result. */
export function sourcesAffecting({ sources, files }: Submission, id: string): Sources {
  const choice = files[id];
  if (choice.problem !== undefined) return new Map();
  const text = sources.get(choice.path) ?? '';
  const mayImport = /["'`](\.\.?[/"'`]|\.?\\[ux])/.test(text);
  return mayImport ? sources : new Map([[choice.path, text]]);
}

/** The same submission without the files that cannot matter. */
export function trimmed(submission: Submission, ids = Object.keys(submission.files)): Submission {
  return {
    sources: new Map(ids.flatMap((id) => [...sourcesAffecting(submission, id)])),
    files: Object.fromEntries(ids.map((id) => [id, submission.files[id]])),
  };
}
