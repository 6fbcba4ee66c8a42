import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { KIT_ROOT, WORK_ROOT } from '../grader/files/roots';
import { readSubmission } from '../grader/intake/read-submission';
import { type Submission } from '../grader/intake/submission';
import { isHandout, localSubmission } from '../grader/run/local';
import type { Results } from '../grader/score/results';

export interface CodeOptions {
  code?: string;
  solution?: boolean;
}

function gradedLast(): string | undefined {
  try {
    const { submission } = (JSON.parse(readFileSync(join('kmemlab-out', 'results.json'), 'utf8')) as Results)
      .run;
    return existsSync(submission) ? submission : undefined;
  } catch {
    return undefined;
  }
}

/** The code to replay or boot, and the folder that its paths start from. */
export async function ownCode(
  { code, solution }: CodeOptions,
  ids: string[],
): Promise<{ submission: Submission; folder: string }> {
  const path = code ?? (solution ? join(KIT_ROOT, 'solutions') : isHandout() ? undefined : gradedLast());
  if (path === undefined) return { submission: await localSubmission(ids), folder: WORK_ROOT };
  return {
    submission: await readSubmission(path, ids),
    folder: resolve(path.endsWith('.ts') ? dirname(path) : path),
  };
}
