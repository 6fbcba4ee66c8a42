/** A folder or a zip, one level at a time, so that a class is never listed or read as a whole. */
import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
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

export function diskItem(path: string, skip: (path: string) => boolean): Item {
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

export function zipItem(name: string, entries: Entry[]): Item {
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
      return [...files, ...[...folders].map(([folder, own]) => zipItem(folder, own))].sort(byName);
    },
  };
}
