import { type Entry, LIMITS, mib, type Tree, Unreadable } from './entry';
import { isSource } from './names';
import { openTar } from './tar';
import { openZip } from './zip';

/** Canvas puts the number of a second upload before the last dot, as in `lab.tar-1.gz`; so does a browser. */
export const ARCHIVE_ENDING = /\.(zip|rar|7z|tar|tgz|(tar(-\d+|\s*\(\d+\))?\.)?(gz|bz2|xz|zst))$/i;

export const isArchive = (path: string): boolean => ARCHIVE_ENDING.test(path);

/** Besides work, a class's download has files that say whose it is. */
const isWorthKeeping = (path: string): boolean =>
  isSource(path) ||
  isArchive(path) ||
  /(submission_metadata\.yml|scores\.csv|_attempt_[\d-]+\.txt)$/.test(path);

/** By its content, because people rename archives. */
export async function openArchive(entry: Entry): Promise<Tree> {
  const isZip = /\.zip$/i.test(entry.path);
  if (isZip && entry.fullPath) {
    const tree = await openZip(entry.fullPath).catch(() => undefined);
    if (tree) return tree;
  }
  if (entry.size > LIMITS.archiveBytes) {
    // A zip on disk can be of any size, so its own fault is the one to tell.
    if (isZip && entry.fullPath) return openZip(entry.fullPath);
    throw new Unreadable(`${entry.path} is larger than ${mib(LIMITS.archiveBytes)}`);
  }
  const bytes = await entry.read();
  const start = bytes.toString('hex', 0, 2);
  if (start === '1f8b' || bytes.toString('latin1', 257, 262) === 'ustar')
    return openTar(bytes, isWorthKeeping);
  if (isZip || start === '504b') return openZip(bytes);
  throw new Unreadable(`${entry.path} is an archive, but not a zip or a tar. Unpack it first`);
}
