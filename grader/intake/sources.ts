/** From a tree of files to the TypeScript in it, as text. */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { decodeText, reasonFor } from '../files/text';
import { baseName, byPath, type Entry, LIMITS, type Tree, Unreadable } from './entry';
import { fileEntry, folderEntries } from './folder';
import { openZip } from './zip';

export interface SourceFile {
  path: string;
  /** Empty if it was refused. */
  text: string;
  refusal?: string;
}

const mib = (bytes: number): string => `${bytes / 2 ** 20} MiB`;
export const isZip = (path: string): boolean => /\.zip$/i.test(path);

/** A file's name without what Notepad (`.txt`), a browser (` (1)`), a file manager (` copy`) or Canvas (`-2`) added. */
export function cleanName(path: string): string {
  return baseName(path)
    .toLowerCase()
    .replace(/(\s*\(\d+\)|-\d+)*\.txt$/, '')
    .replace(/(\s*\(\d+\)|-\d+| (- )?copy( \d+)?)*(\.ts)+$/, '.ts');
}

const isSource = (path: string): boolean => /\.[tj]s$/.test(cleanName(path));

/** A folder, a zip or one file. */
export async function openTree(path: string): Promise<Tree> {
  const stats = statSync(path);
  if (!stats.isDirectory() && !stats.isFile()) throw new Unreadable('it is neither a file nor a folder');
  if (stats.isFile() && isZip(path)) return openZip(path);
  return {
    entries: stats.isDirectory() ? folderEntries(path) : [fileEntry(path, basename(path))],
    close: () => undefined,
  };
}

/** Whatever goes wrong in reading is about this one submission. */
export async function orUnreadable<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof Unreadable ? error : new Unreadable(reasonFor(error));
  }
}

/**
 * Every source among the entries. Zips among them are opened only if `isEnough` finds that the loose files
 * are not: beside the files themselves, a zip is an old copy.
 */
export async function readSources(
  entries: Entry[],
  isEnough: (files: SourceFile[]) => boolean,
): Promise<SourceFile[]> {
  const files: SourceFile[] = [];
  const spent = { bytes: 0, files: 0, zips: 0 };
  const collect = async (level: Entry[], prefix: string, depth: number): Promise<void> => {
    if ((spent.files += level.length) > LIMITS.files)
      throw new Unreadable(`it has more than ${LIMITS.files} files`);
    if (level.some(({ path }) => path.split('/').length > LIMITS.folderDepth + 1))
      throw new Unreadable(`its folders nest more than ${LIMITS.folderDepth} deep`);
    const sorted = level.toSorted(byPath);
    const before = files.length;
    for (const entry of sorted.filter(({ path }) => isSource(path))) {
      const refusal =
        entry.refusal ??
        (entry.size > LIMITS.sourceBytes ? `is larger than ${mib(LIMITS.sourceBytes)}` : undefined);
      if (!refusal && (spent.bytes += entry.size) > LIMITS.allSourcesBytes)
        throw new Unreadable(`it has more than ${mib(LIMITS.allSourcesBytes)} of source`);
      files.push({ path: prefix + entry.path, text: refusal ? '' : decodeText(await entry.read()), refusal });
    }
    if (isEnough(files.slice(before))) return;
    for (const entry of sorted.filter(({ path, refusal }) => isZip(path) && !refusal)) {
      if (depth === LIMITS.zipDepth) throw new Unreadable(`its zips nest more than ${LIMITS.zipDepth} deep`);
      if (++spent.zips > LIMITS.innerZips)
        throw new Unreadable(`it holds more than ${LIMITS.innerZips} zips`);
      if (entry.size > LIMITS.innerZipBytes)
        throw new Unreadable(`${entry.path} is larger than ${mib(LIMITS.innerZipBytes)}`);
      const inner = await openZip(await entry.read());
      await collect(inner.entries, `${prefix}${entry.path}/`, depth + 1);
    }
  };
  await collect(entries, '', 0);
  return files;
}
