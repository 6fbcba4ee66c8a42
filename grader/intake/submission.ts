import { starters } from '#prepared/starters';
import type { Sources } from '../../harness/sandbox/imports';
import { type Choice } from './choose';

export interface Submission {
  sources: Sources;
  /** By exercise id. */
  files: Record<string, Choice>;
}

export const starterOf = (id: string): string => starters[id] ?? '';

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
