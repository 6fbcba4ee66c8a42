/** Reading users' files, and writing text back as they had it. */
import iconv from 'iconv-lite';
import { readFileSync } from 'node:fs';
import { UsageError } from '../../harness/usage-error';
import { WESTERN, type Encoding } from './decode';

export function encodeText(text: string, { name, hasBom }: Encoding): Buffer {
  if (name !== 'windows-1252') return iconv.encode(text, name, { addBOM: hasBom });
  return Buffer.from([...text].map((letter) => WESTERN.indexOf(WESTERN.includes(letter) ? letter : '?')));
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is a file',
  EEXIST: 'a file is in the way',
  EACCES: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

/** Why a file operation failed, in words. */
export function reasonFor(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return REASONS[code] ?? message;
}

/** `what` names the file for the error message. */
export function readUserFile(path: string, what: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new UsageError(`Cannot read ${what} ${path}: ${reasonFor(error)}.`);
  }
}
