import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { reasonFor } from './text';

/** The grader could not do its job. It ends with exit code 3, and is never a student's zero. */
export class GraderFault extends Error {
  override name = 'GraderFault';
}

export function cannotWrite(path: string, error: unknown): GraderFault {
  // These are how Windows says that a spreadsheet has the file.
  const isHeld = ['EPERM', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '');
  const advice = isHeld
    ? 'it is locked, or open in another program such as a spreadsheet. Close it'
    : `${reasonFor(error)}. Mend that`;
  return new GraderFault(`Cannot write ${path}: ${advice}, and run the same command again.`);
}

/**
 * Writes beside the file and then renames, so that a crash leaves the old file or the new one and never half
 * of either. It replaces whatever is there: where a user may keep files, write through an Output.
 */
export function writeAtomically(path: string, content: string | Uint8Array, mode?: number): void {
  const partial = `${path}.kmemlab-partial`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      rmSync(partial, { force: true });
      writeFileSync(partial, content, { mode });
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

export const asJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
