import { type Entry, LIMITS, mib, pathInArchive, type Tree, Unreadable } from './entry';

const CHUNK_BYTES = 2 ** 14;

/** A tar has no index, so it is read once from start to end, and the files that `isWanted` picks are kept. */
export async function openTar(bytes: Buffer, isWanted: (path: string) => boolean): Promise<Tree> {
  // Few submissions are tars, and the library takes a while to load.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { Parser } = require('tar') as typeof import('tar');
  const entries: Entry[] = [];
  let [seen, unpacked, kept] = [0, 0, 0];
  let failure: Unreadable | undefined;
  const fail = (why: string): void => void (failure ??= new Unreadable(why));
  const parser = new Parser({ strict: true, maxDecompressionRatio: Infinity });
  parser.on('error', ({ message }: Error) =>
    fail(`it is not a tar, or is damaged or cut short (${message})`),
  );
  parser.on('entry', (item: import('tar').ReadEntry) => {
    if (++seen > LIMITS.archiveEntries) fail(`the tar has more than ${LIMITS.archiveEntries} entries`);
    const path = item.type === 'Directory' ? undefined : pathInArchive(item.path);
    const chunks: Buffer[] = [];
    if (path !== undefined && isWanted(path)) {
      if ((kept += item.size) > LIMITS.archiveBytes)
        fail(`the tar holds more than ${mib(LIMITS.archiveBytes)} of work`);
      item.on('data', (chunk: Buffer) => chunks.push(chunk));
    }
    if ((unpacked += item.size) > LIMITS.unpackedTarBytes)
      fail(`the tar unpacks to more than ${mib(LIMITS.unpackedTarBytes)}`);
    item.resume();
    if (path === undefined) return;
    entries.push({
      path,
      size: item.size,
      refusal: /File$/.test(item.type) ? undefined : 'is a link, not a file',
      read: () => Promise.resolve(Buffer.concat(chunks)),
    });
  });
  const ended = new Promise((resolve) => parser.on('end', resolve).on('error', resolve));
  for (let at = 0; at < bytes.length && !failure; at += CHUNK_BYTES)
    parser.write(bytes.subarray(at, at + CHUNK_BYTES));
  if (!failure) {
    parser.end();
    await ended;
  }
  if (failure) throw failure;
  return { entries, close: () => undefined };
}
