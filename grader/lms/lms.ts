/** What each LMS's module provides, and what they share. */
import { ARCHIVE_ENDING } from '../intake/archive';
import { type Entry, Unreadable } from '../intake/entry';
import type { Download, Handin } from './handin';
import { type Item, renamed } from './listing';
import type { Roster, Wanted } from './roster';
import type { Sheet } from './sheet';

export interface Clues {
  exerciseIds: string[];
  roster?: Roster;
  isKnownId(id: string): boolean;
}

/** Each answers undefined for what is not its own. */
export interface Lms {
  readDownload(items: Item[], clues: Clues): Promise<Download | undefined> | Download | undefined;
  readRoster?(sheet: Sheet, wanted: Wanted): Roster | undefined;
}

/** A file or folder whose name says whose it is. */
export interface Upload {
  item: Item;
  /** The student's own name for the file. Undefined for text that was typed in, and for a receipt. */
  file?: string;
}

export function groupBy<T>(items: T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items)
    groups
      .set(keyOf(item), groups.get(keyOf(item)) ?? [])
      .get(keyOf(item))
      ?.push(item);
  return [...groups.values()];
}

/** Undefined unless most of the names are the LMS's. */
export function uploadsIn<T>(
  items: Item[],
  parse: (item: Item) => T | undefined,
): { uploads: (T & { item: Item })[]; others: Item[] } | undefined {
  const parsed = items.map((item) => ({ item, parts: parse(item) }));
  const uploads = parsed.flatMap(({ item, parts }) => (parts ? { ...parts, item } : []));
  const others = parsed.flatMap(({ item, parts }) => (parts ? [] : item));
  return uploads.length > 0 && uploads.length >= others.length ? { uploads, others } : undefined;
}

export function entriesOf(uploads: Upload[]): Entry[] {
  if (uploads.every(({ file }) => file === undefined))
    throw new Unreadable('it is text or a link, not a file');
  return uploads.flatMap(({ item, file }) =>
    file === undefined ? [] : item.entries().map((entry) => (item.isFolder ? entry : renamed(entry, file))),
  );
}

/** Folders, archives and single files that a person named, as an instructor does to add work that came by mail. */
export function namedByHand(items: Item[], { exerciseIds }: Clues): Omit<Download, 'platform'> {
  const handins: Handin[] = [];
  const strays: string[] = [];
  for (const item of items) {
    const id = item.isFolder ? item.name : item.name.replace(ARCHIVE_ENDING, '').replace(/\.ts$/i, '');
    const isLoneSource = !item.isFolder && /\.ts$/i.test(item.name) && exerciseIds.length === 1;
    const file = isLoneSource ? `${exerciseIds[0]}.ts` : item.name;
    if (item.name.startsWith('.') || (!item.isFolder && id === item.name)) strays.push(item.name);
    else handins.push({ submitters: [{ id, name: id }], entries: () => entriesOf([{ item, file }]) });
  }
  return { handins, strays };
}

/** An LMS's own submissions, with whatever was put beside them for someone on the roster. */
export function downloadOf(
  platform: Download['platform'],
  handins: Handin[],
  others: Item[],
  clues: Clues,
): Download {
  const added = others.filter((item) =>
    namedByHand([item], clues).handins.some(({ submitters: [{ id }] }) => clues.isKnownId(id)),
  );
  return {
    platform,
    handins: [...handins, ...namedByHand(added, clues).handins],
    strays: others.filter((item) => !added.includes(item)).map(({ name }) => name),
  };
}
