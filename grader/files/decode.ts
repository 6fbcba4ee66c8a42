/** Text as people really save it. */
import { strFromU8, strToU8 } from 'fflate';

export interface Encoding {
  name: 'utf8' | 'utf16-le' | 'utf16-be' | 'windows-1252';
  hasBom: boolean;
}

/** Windows-1252 by byte. The five that it leaves undefined stand for themselves, so that every byte can be written back. */
export const WESTERN = Array.from({ length: 256 }, (_, byte) =>
  byte >> 5 === 4 ? '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'[byte % 32] : String.fromCharCode(byte),
);

const asLatin1 = (bytes: Uint8Array): string => strFromU8(bytes, true);
const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** In bytes read as Latin-1: a character of UTF-8 beyond ASCII, or else one byte that is part of none. */
const BEYOND_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** A few bytes pasted in from another encoding do not make a file any less UTF-8. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const found = asLatin1(bytes).match(BEYOND_ASCII) ?? [];
  return found.length === 0 || found.filter((each) => each.length > 1).length > found.length / 2;
}

export function encodingOf(bytes: Uint8Array): Encoding {
  const start = asLatin1(bytes.subarray(0, 3));
  if (start.startsWith('\xff\xfe')) return { name: 'utf16-le', hasBom: true };
  if (start.startsWith('\xfe\xff')) return { name: 'utf16-be', hasBom: true };
  // Without a mark, UTF-16 shows in the zero byte beside every ASCII character.
  const sample = [...bytes.subarray(0, 200)];
  const isMostlyZero = (parity: number): boolean =>
    sample.filter((byte, i) => byte === 0 && i % 2 === parity).length > sample.length / 4;
  if (isMostlyZero(1)) return { name: 'utf16-le', hasBom: false };
  if (isMostlyZero(0)) return { name: 'utf16-be', hasBom: false };
  const hasBom = start === '\xef\xbb\xbf';
  // Any other code page is read as this one. Its ASCII is right, and its bytes survive being written back.
  return { name: hasBom || isMostlyUtf8(bytes) ? 'utf8' : 'windows-1252', hasBom };
}

function decode(bytes: Uint8Array, { name }: Encoding): string {
  if (name === 'windows-1252') return Array.from(bytes, (byte) => WESTERN[byte]).join('');
  if (name !== 'utf8') {
    const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
    return new TextDecoder(name === 'utf16-le' ? 'utf-16le' : 'utf-16be').decode(whole);
  }
  return asLatin1(bytes).replace(BEYOND_ASCII, (each) =>
    each.length === 1 ? WESTERN[each.charCodeAt(0)] : UTF8.decode(strToU8(each, true)),
  );
}

/** Lines end in `\n`, and there is no byte-order mark or DOS end-of-file mark. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes, encodingOf(bytes));
  const ctrlZ = text.endsWith('\x1a') ? -1 : undefined;
  // A line ends in CR, LF or CR LF, or in CR CR LF if it was converted twice.
  return text
    .slice(0, ctrlZ)
    .replace(/^\uFEFF+/, '')
    .replace(/\r\r?\n|\r/g, '\n');
}
