/** Text as people really save it. */
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { UsageError } from '../../harness/usage-error';

export interface Encoding {
  name: 'utf8' | 'utf16-le' | 'utf16-be' | 'windows-1252';
  hasBom: boolean;
}

export function encodingOf(bytes: Buffer): Encoding {
  const start = bytes.subarray(0, 3).toString('hex');
  if (start.startsWith('fffe')) return { name: 'utf16-le', hasBom: true };
  if (start.startsWith('feff')) return { name: 'utf16-be', hasBom: true };
  // Without a mark, UTF-16 shows in the zero byte beside every ASCII character.
  const sample = [...bytes.subarray(0, 200)];
  const isMostlyZero = (parity: number): boolean =>
    sample.filter((byte, i) => byte === 0 && i % 2 === parity).length > sample.length / 4;
  if (isMostlyZero(1)) return { name: 'utf16-le', hasBom: false };
  if (isMostlyZero(0)) return { name: 'utf16-be', hasBom: false };
  const hasBom = start === 'efbbbf';
  // Any other code page is read as this one. Its ASCII is right, and its bytes survive being written back.
  return { name: hasBom || isUtf8(bytes) ? 'utf8' : 'windows-1252', hasBom };
}

/** Lines end in `\n`, and there is no byte-order mark or DOS end-of-file mark. */
export function decodeText(bytes: Buffer): string {
  const { name } = encodingOf(bytes);
  const text = name === 'utf8' ? bytes.toString() : iconv.decode(bytes, name);
  const ctrlZ = text.endsWith('\x1a') ? -1 : undefined;
  // A line ends in CR, LF or CR LF, or in CR CR LF if it was converted twice.
  return text
    .slice(0, ctrlZ)
    .replace(/^\uFEFF+/, '')
    .replace(/\r\r?\n|\r/g, '\n');
}

export function encodeText(text: string, { name, hasBom }: Encoding): Buffer {
  return iconv.encode(text, name, { addBOM: hasBom });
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
