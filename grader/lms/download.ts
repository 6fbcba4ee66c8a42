/** Recognises how a class's submissions are laid out, and whose each is. */
import { UsageError } from '../../harness/usage-error';
import { Unreadable } from '../intake/entry';
import { cleanName } from '../intake/names';
import { gradescopeDownload, METADATA } from './gradescope';
import type { Download, Handin } from './handin';
import { type Item, renamed } from './listing';
import { parseCanvasName, type ParsedName, parseMoodleName } from './lms-names';

const ARCHIVE = /\.(zip|rar|7z|tar|tgz|tar\.\w+)$/i;

export interface Clues {
  exerciseIds: string[];
  isKnownId(id: string): boolean;
}

/** Undefined unless most of the names are the platform's. */
function byName(
  platform: 'Canvas' | 'Moodle',
  items: Item[],
  parse: (item: Item) => ParsedName | undefined,
): Download | undefined {
  const groups = new Map<string, (ParsedName & { item: Item })[]>();
  const strays: string[] = [];
  for (const item of items) {
    const parsed = parse(item);
    if (parsed) groups.set(parsed.id, [...(groups.get(parsed.id) ?? []), { ...parsed, item }]);
    else strays.push(item.name);
  }
  if (groups.size === 0 || 2 * strays.length > items.length) return undefined;
  const handins = [...groups].map(([id, parts]): Handin => ({
    id,
    name: parts[0].name,
    isMarkedLate: parts.some(({ isMarkedLate }) => isMarkedLate),
    entries() {
      if (parts.every(({ file }) => file === undefined))
        throw new Unreadable('it is text or a link, not a file');
      return parts.flatMap(({ item, file }) =>
        file === undefined
          ? []
          : item.entries().map((entry) => (item.isFolder ? entry : renamed(entry, file))),
      );
    },
  }));
  return { platform, handins, strays };
}

function byFolder(items: Item[]): Download {
  const isHandin = ({ name, isFolder }: Item): boolean =>
    !name.startsWith('.') && (isFolder || ARCHIVE.test(name));
  const handins = items.filter(isHandin).map((item): Handin => {
    const id = item.isFolder ? item.name : item.name.replace(ARCHIVE, '');
    return { id, name: id, entries: () => item.entries() };
  });
  return {
    platform: 'folders',
    handins,
    strays: items.filter((item) => !isHandin(item) && !item.name.startsWith('.')).map(({ name }) => name),
  };
}

function looksLikeOneSubmission(items: Item[], { exerciseIds }: Clues): boolean {
  return items.some(({ name, isFolder }) =>
    isFolder
      ? ['exercises', ...exerciseIds].includes(name)
      : exerciseIds.some((id) => cleanName(name) === `${id}.ts`),
  );
}

async function recognise(items: Item[], clues: Clues): Promise<Download | undefined> {
  const metadata = items.find(({ name }) => name === METADATA);
  if (metadata) return gradescopeDownload(items, metadata);
  const download =
    byName('Moodle', items, ({ name }) => parseMoodleName(name)) ??
    byName('Canvas', items, ({ name, isFolder }) =>
      isFolder ? undefined : parseCanvasName(name, clues.isKnownId, clues.exerciseIds),
    );
  if (download || looksLikeOneSubmission(items, clues)) return download;
  // One folder alone is a wrapper if it holds a class, and otherwise the only student.
  const plain = byFolder(items);
  const [only] =
    plain.handins.length === 1
      ? items.filter(({ isFolder, name }) => isFolder && name === plain.handins[0].id)
      : [];
  const inner = only && (await recognise(only.children(), clues));
  return inner && (inner.platform !== 'folders' || inner.handins.length > 1) ? inner : plain;
}

/** Two submissions under one id are for a person to choose between. */
function withUniqueIds(handins: Handin[]): Handin[] {
  const byId = new Map<string, Handin>();
  const refuse = (): never => {
    throw new Unreadable('there is more than one submission with this id');
  };
  for (const handin of handins)
    byId.set(handin.id, byId.has(handin.id) ? { ...handin, entries: refuse } : handin);
  return [...byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
}

export async function readDownload(root: Item, clues: Clues): Promise<Download> {
  const download = await recognise(root.children(), clues);
  if (!download)
    throw new UsageError(`${root.name} looks like one submission, not a class. Use: kmemlab grade`);
  if (download.handins.length === 0) {
    throw new UsageError(
      `${root.name} holds no submissions. It needs a folder or a zip for each student, or a download from Canvas, Moodle or Gradescope.`,
    );
  }
  return { ...download, handins: withUniqueIds(download.handins) };
}
