import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { reasonFor } from './text';

/** The grader could not do its job. It ends with exit code 3, and is never a student's zero. */
export class GraderFault extends Error {
  override name = 'GraderFault';
}

/** Writes beside the file and then renames, so that a crash leaves the old file or the new one and never half of either. */
export function writeAtomically(path: string, content: string | Uint8Array, mode?: number): void {
  const partial = `${path}.partial`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(partial, content, { mode });
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch (error) {
    throw new GraderFault(
      `Cannot write ${path}: ${reasonFor(error)}. Mend that, and run the same command again.`,
    );
  }
}

export const asJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
