import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { LIMITS, pathInArchive, Unreadable, type Entry, type Tree } from './entry';

const OPTIONS = { lazyEntries: true, autoClose: false, decodeStrings: false };
const [FILE_TYPE_BITS, SYMBOLIC_LINK] = [0o170000, 0o120000];

/** macOS writes UTF-8 without saying so. Other unmarked names are in the format's own code page, 437. */
function nameOf(entry: yauzl.Entry): string {
  const raw = entry.fileNameRaw;
  return isUtf8(raw)
    ? raw.toString()
    : yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, raw, entry.extraFields, false);
}

/** yauzl leaves this to its caller, and a damaged file would be graded as the student's mistake. */
async function checked(entry: yauzl.Entry, content: Promise<Buffer>): Promise<Buffer> {
  if (crc32(await content) !== entry.crc32) throw new Unreadable('the zip is damaged: a checksum is wrong');
  return content;
}

function toEntry(zip: yauzl.ZipFile, entry: yauzl.Entry, path: string): Entry {
  const isLink = ((entry.externalFileAttributes >>> 16) & FILE_TYPE_BITS) === SYMBOLIC_LINK;
  return {
    path,
    size: entry.uncompressedSize,
    refusal: isLink ? 'is a link, not a file' : undefined,
    // yauzl stops a stream that runs past the size that was declared, so a bomb cannot hide behind a small one.
    read: () =>
      new Promise((resolve, reject) => {
        if (entry.isEncrypted()) return reject(new Unreadable('the zip needs a password'));
        zip.openReadStream(entry, (error, stream) =>
          error ? reject(error) : resolve(checked(entry, buffer(stream))),
        );
      }),
  };
}

function list(zip: yauzl.ZipFile): Promise<Entry[]> {
  if (zip.entryCount > LIMITS.archiveEntries)
    throw new Unreadable(`the zip has more than ${LIMITS.archiveEntries} entries`);
  const entries: Entry[] = [];
  return new Promise((resolve, reject) => {
    zip.on('error', reject).on('end', () => resolve(entries));
    zip.on('entry', (entry: yauzl.Entry) => {
      const name = nameOf(entry);
      const path = /[/\\]$/.test(name) ? undefined : pathInArchive(name);
      if (path !== undefined) entries.push(toEntry(zip, entry, path));
      zip.readEntry();
    });
    zip.readEntry();
  });
}

/** `source` is a path, or the bytes of a zip that was inside another. */
export async function openZip(source: string | Buffer): Promise<Tree> {
  const zip = await new Promise<yauzl.ZipFile>((resolve, reject) => {
    const done = (error: Error | null, opened: yauzl.ZipFile): void =>
      error
        ? reject(new Unreadable(`it is not a zip, or is damaged or cut short (${error.message})`))
        : resolve(opened);
    if (typeof source === 'string') yauzl.open(source, OPTIONS, done);
    else yauzl.fromBuffer(source, OPTIONS, done);
  });
  try {
    return { entries: await list(zip), close: () => zip.close() };
  } catch (error) {
    zip.close();
    throw error;
  }
}
