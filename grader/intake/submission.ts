import { existsSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { catalog } from '../../harness/catalog/catalog';
import { KIT_ROOT } from '../../harness/kit-root';
import type { Sources } from '../../harness/sandbox/imports';
import { readKitFile } from '../files/kit';
import { candidatesFor, type Choice, chooseFile } from './choose';
import { type Entry, Unreadable } from './entry';
import { cleanName, openTree, orUnreadable, readSources, type SourceFile } from './sources';

export interface Submission {
  sources: Sources;
  /** By exercise id. */
  files: Record<string, Choice>;
}

/** In a student's repository `exercises` holds their work, so the starters are kept apart. */
export function starterOf(id: string): string {
  const kept = `grader/starters/${id}.starter`;
  return readKitFile(existsSync(join(KIT_ROOT, kept)) ? kept : `exercises/${id}/${id}.ts`).replaceAll(
    '\r\n',
    '\n',
  );
}

function submissionOf(files: SourceFile[], ids: string[]): Submission {
  const readable = files.filter(({ refusal }) => !refusal);
  const sources = new Map(readable.map(({ path, text }) => [path, text]));
  // A helper that was renamed on the way must still be found by the import that names it.
  for (const { path, text } of readable) {
    const original = posix.join(posix.dirname(path), cleanName(path));
    if (!sources.has(original) && original.toLowerCase() !== path.toLowerCase()) sources.set(original, text);
  }
  return { sources, files: Object.fromEntries(ids.map((id) => [id, chooseFile(id, files, starterOf(id))])) };
}

/** A submission of just these texts, by exercise id. */
export function submissionWith(texts: Record<string, string>): Submission {
  return submissionOf(
    Object.entries(texts).map(([id, text]) => ({ path: `${id}.ts`, text })),
    Object.keys(texts),
  );
}

export async function submissionFrom(entries: Entry[], ids: string[]): Promise<Submission> {
  const hasAnExercise = (files: SourceFile[]): boolean =>
    ids.some((id) => candidatesFor(id, files).length > 0);
  const files = await orUnreadable(() => readSources(entries, hasAnExercise));
  const archive = entries.find(({ path }) => /\.(rar|7z|tar|tgz|gz|xz|bz2)$/i.test(path));
  if (archive && !hasAnExercise(files))
    throw new Unreadable(`${archive.path} is an archive, but not a zip. Unpack it first`);
  return submissionOf(files, ids);
}

/** From a folder, a zip or one file. */
export async function readSubmission(path: string, ids: string[]): Promise<Submission> {
  try {
    const tree = await orUnreadable(() => openTree(path));
    try {
      // One file, for one exercise, can have any name.
      const isOnlyChoice =
        ids.length === 1 &&
        /\.ts$/.test(path) &&
        tree.entries.length === 1 &&
        !catalog().some(({ id }) => cleanName(basename(path)) === `${id}.ts`);
      return await submissionFrom(
        isOnlyChoice ? [{ ...tree.entries[0], path: `${ids[0]}.ts` }] : tree.entries,
        ids,
      );
    } finally {
      tree.close();
    }
  } catch (error) {
    throw error instanceof Unreadable
      ? new Unreadable(`Cannot read the submission ${path}: ${error.message}.`)
      : error;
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
