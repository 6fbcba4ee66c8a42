/** A folder or an archive, one level at a time, so that a class is never listed or read as a whole. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UsageError } from '../../harness/usage-error';
import { reasonFor } from '../files/text';
import { isArchive, openArchive } from '../intake/archive';
import { type Entry, isLitter } from '../intake/entry';
import { fileEntry, folderEntries } from '../intake/folder';

export interface Item {
  name: string;
  isFolder: boolean;
  children(): Item[];
  /** A folder's files, with paths relative to it; or the file itself. */
  entries(): Entry[];
}

const byName = (a: Item, b: Item): number => (a.name < b.name ? -1 : 1);

function diskItem(path: string, skip: (path: string) => boolean): Item {
  const name = basename(path).normalize();
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  const inside = (): string[] =>
    readdirSync(path)
      .filter((child) => !isLitter(child))
      .map((child) => join(path, child));
  return {
    name,
    isFolder,
    children: () =>
      isFolder
        ? inside()
            .filter((child) => !skip(child))
            .map((child) => diskItem(child, skip))
            .sort(byName)
        : [],
    entries: () => (isFolder ? folderEntries(path) : [fileEntry(path, name)]),
  };
}

export const renamed = (entry: Entry, path: string): Entry => ({ ...entry, path });

function archiveItem(name: string, entries: Entry[]): Item {
  return {
    name,
    isFolder: true,
    entries: () => entries,
    children() {
      const folders = new Map<string, Entry[]>();
      const files: Item[] = [];
      for (const entry of entries) {
        const [first, ...rest] = entry.path.split('/');
        if (rest.length === 0)
          files.push({ name: first, isFolder: false, children: () => [], entries: () => [entry] });
        else
          folders
            .set(first, folders.get(first) ?? [])
            .get(first)
            ?.push(renamed(entry, rest.join('/')));
      }
      return [...files, ...[...folders].map(([folder, own]) => archiveItem(folder, own))].sort(byName);
    },
  };
}

/** A folder or an archive of submissions. `skipped` are paths in it that are not part of the class. */
export async function openClass(
  path: string,
  skipped: (string | undefined)[] = [],
): Promise<{ root: Item; close(): void }> {
  if (!existsSync(path)) throw new UsageError(`There is no folder or zip ${path}.`);
  if (statSync(path).isDirectory()) {
    const skip = (child: string): boolean => skipped.some((each) => each && resolve(each) === child);
    return { root: diskItem(resolve(path), skip), close: () => undefined };
  }
  if (!isArchive(path)) throw new UsageError(`${path} is neither a folder, a zip nor a tar.`);
  const tree = await openArchive(fileEntry(path, basename(path))).catch((error: unknown) => {
    throw new UsageError(`Cannot read ${path}: ${reasonFor(error)}.`);
  });
  return { root: archiveItem(basename(path), tree.entries), close: () => tree.close() };
}
