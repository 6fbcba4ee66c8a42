/** A source file's text, in whatever encoding its editor saved it. */
import iconv from 'iconv-lite';
import { isUtf8 } from 'node:buffer';
import { guarded } from '../../harness/sandbox/bundler-guard';
import { decodeText, encodingOf } from '../files/decode';

/** In the first four, the second byte of a character can be a backslash, a bracket or a backtick. */
const CODE_PAGES = ['cp932', 'gb18030', 'cp950', 'cp949', 'cp1251', 'cp1250', 'cp1253'];
/** Shifts in and out of Japanese with escapes, and so passes for ASCII. */
const ISO_2022_JP = '\x1b$B';

const parses = (text: string): Promise<boolean> =>
  guarded(({ transform }) => transform(text, { loader: 'ts', logLevel: 'silent', tsconfigRaw: '{}' })).then(
    () => true,
    () => false,
  );

/** Nothing marks a legacy code page, but only a reading that parses can be the right one. */
export async function decodeSource(bytes: Buffer): Promise<string> {
  const plain = decodeText(bytes);
  const isShifted = bytes.includes(ISO_2022_JP);
  if (encodingOf(bytes).name.startsWith('utf16') || (isUtf8(bytes) && !isShifted)) return plain;
  if (await parses(plain)) return plain;
  const readings = isShifted
    ? [new TextDecoder('iso-2022-jp').decode(bytes)]
    : CODE_PAGES.map((name) => iconv.decode(bytes, name));
  for (const reading of readings.filter((text) => !text.includes('\uFFFD'))) {
    const text = decodeText(Buffer.from(reading));
    if (await parses(text)) return text;
  }
  return plain;
}
