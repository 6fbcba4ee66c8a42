/** Text as people really save it. */
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { UsageError } from '../../harness/usage-error';

export interface Encoding {
  name: 'utf8' | 'utf16-le' | 'utf16-be' | 'windows-1252';
  hasBom: boolean;
}

/** Windows-1252 by byte. The five that it leaves undefined stand for themselves, so that every byte can be written back. */
const WESTERN = Array.from({ length: 256 }, (_, byte) =>
  iconv.decode(Buffer.of(byte), 'windows-1252').replace('\uFFFD', String.fromCharCode(byte)),
);

/** In bytes read as Latin-1: a character of UTF-8 beyond ASCII, or else one byte that is part of none. */
const BEYOND_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** A few bytes pasted in from another encoding do not make a file any less UTF-8. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const found = bytes.toString('latin1').match(BEYOND_ASCII) ?? [];
  return found.filter((each) => each.length > 1).length > found.length / 2;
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
  return { name: hasBom || isMostlyUtf8(bytes) ? 'utf8' : 'windows-1252', hasBom };
}

function decode(bytes: Buffer, { name }: Encoding): string {
  if (name === 'windows-1252') return Array.from(bytes, (byte) => WESTERN[byte]).join('');
  if (name !== 'utf8') return iconv.decode(bytes, name);
  return bytes
    .toString('latin1')
    .replace(BEYOND_ASCII, (each) =>
      each.length === 1 ? WESTERN[each.charCodeAt(0)] : Buffer.from(each, 'latin1').toString(),
    );
}

/** Lines end in `\n`, and there is no byte-order mark or DOS end-of-file mark. */
export function decodeText(bytes: Buffer): string {
  const text = decode(bytes, encodingOf(bytes));
  const ctrlZ = text.endsWith('\x1a') ? -1 : undefined;
  // A line ends in CR, LF or CR LF, or in CR CR LF if it was converted twice.
  return text
    .slice(0, ctrlZ)
    .replace(/^\uFEFF+/, '')
    .replace(/\r\r?\n|\r/g, '\n');
}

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
