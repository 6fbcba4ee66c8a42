/** Classroom 50: the clones that its download makes, named `<classroom>-<assignment>-<username>`. */
import { idKey } from '../course/id-key';
import type { Handin } from './handin';
import type { Item } from './listing';
import { downloadOf, type Lms } from './lms';
import { cellAt, columnsNamed, readSheet } from './sheet';

const SCORES = 'scores.csv';

interface Row {
  username: string;
  time: string;
  /** It holds the name of the repository, which a team shares. */
  url: string;
}

/** Each student's newest row, which comes first. Undefined if the file is not Classroom 50's. */
async function newestRows(file?: Item): Promise<Row[] | undefined> {
  const sheet = file && !file.isFolder && readSheet(await file.entries()[0].read(), SCORES);
  if (!sheet || sheet.rows[0]?.[0] !== 'username') return undefined;
  const [[time], [url]] = [columnsNamed(sheet, 'datetime'), columnsNamed(sheet, 'reviewurl')];
  const rows = sheet.rows
    .slice(1)
    .map((cells) => ({ username: cellAt(cells, 0), time: cellAt(cells, time), url: cellAt(cells, url) }));
  return [...new Map(rows.toReversed().map((row) => [idKey(row.username), row])).values()];
}

/** All three parts of a name can hold hyphens. The start that leaves the most known usernames is the one. */
function prefixOf(names: string[], isKnown: (id: string) => boolean): { prefix?: string; known: number } {
  const starts = new Set(
    names.flatMap((name) => [...name.matchAll(/-/g)].map(({ index }) => name.slice(0, index + 1))),
  );
  const ranked = [...starts]
    .map((prefix) => ({ prefix, own: names.filter((name) => name.startsWith(prefix)) }))
    .filter(({ prefix, own }) => 2 * own.length > names.length && !prefix.endsWith('-group-'))
    .map(({ prefix, own }) => ({
      prefix,
      known: own.filter((name) => isKnown(name.slice(prefix.length))).length,
    }))
    .sort((a, b) => b.known - a.known || (a.prefix.length - b.prefix.length) * (a.known > 0 ? 1 : -1));
  return ranked[0] ?? { known: 0 };
}

export const classroom50: Lms = {
  async readDownload(items, clues) {
    const scores = items.find(({ name }) => name === SCORES);
    const rows = await newestRows(scores).catch(() => undefined);
    const rowOf = new Map(rows?.map((row) => [idKey(row.username), row]));
    const names = items
      .filter(({ isFolder, name }) => isFolder && !name.startsWith('.'))
      .map(({ name }) => name);
    const isKnown = (id: string): boolean => rowOf.has(idKey(id)) || clues.isKnownId(id);
    const { prefix, known } = prefixOf(names, (id) => /\D/.test(id) && isKnown(id));
    if (!prefix || names.filter(isKnown).length > known || (!rows && 2 * known <= names.length))
      return undefined;
    const clones = items.filter(({ name, isFolder }) => isFolder && name.startsWith(prefix));
    const handins = clones.map((clone): Handin => {
      const owner = clone.name.slice(prefix.length);
      const members =
        rows?.filter(({ url }) => url.toLowerCase().includes(`/${clone.name.toLowerCase()}/`)) ?? [];
      const ids = members.length > 0 ? members.map(({ username }) => username).sort() : [owner];
      return {
        submitters: ids.map((id) => ({ id, name: id, kind: 'username' })),
        team: owner,
        time: rows?.some(({ time }) => time) ? (rowOf.get(idKey(ids[0]))?.time ?? '') : undefined,
        entries: () => clone.entries(),
      };
    });
    const others = items.filter((item) => !clones.includes(item) && !(rows && item === scores));
    return downloadOf('Classroom 50', handins, others, clues);
  },
};
