/** From a tree of files to the TypeScript in it, as text. */
import { reasonFor } from '../files/text';
import { isArchive, openArchive } from './archive';
import { byPath, type Entry, LIMITS, mib, Unreadable } from './entry';
import { isSource } from './names';
import { decodeSource } from './source-text';

export interface SourceFile {
  path: string;
  /** Empty if it was refused. */
  text: string;
  refusal?: string;
  /** How many archives it lies in. */
  depth: number;
}

export interface Found {
  files: SourceFile[];
  /** The archives among the files that could not be read, and why. */
  unopened: { path: string; why: string }[];
}

/** Whatever goes wrong in reading is about this one submission. */
export async function orUnreadable<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof Unreadable ? error : new Unreadable(reasonFor(error));
  }
}

class Collector {
  readonly found: Found = { files: [], unopened: [] };
  private readonly spent = { bytes: 0, files: 0, archives: 0 };

  async collect(entries: Entry[], prefix: string, depth: number): Promise<void> {
    const { spent, found } = this;
    const sorted = entries.toSorted(byPath);
    const archives = sorted.filter(({ path, refusal }) => isArchive(path) && !refusal);
    if ((spent.files += entries.length - archives.length) > LIMITS.files)
      throw new Unreadable(`it has more than ${LIMITS.files} files`);
    if (entries.some(({ path }) => path.split('/').length > LIMITS.folderDepth + 1))
      throw new Unreadable(`its folders nest more than ${LIMITS.folderDepth} deep`);
    for (const entry of sorted.filter(({ path }) => isSource(path))) {
      const refusal =
        entry.refusal ??
        (entry.size > LIMITS.sourceBytes ? `is larger than ${mib(LIMITS.sourceBytes)}` : undefined);
      if (!refusal && (spent.bytes += entry.size) > LIMITS.allSourcesBytes)
        throw new Unreadable(`it has more than ${mib(LIMITS.allSourcesBytes)} of source`);
      const text = refusal ? '' : await decodeSource(await entry.read());
      found.files.push({ path: prefix + entry.path, text, refusal, depth });
    }
    for (const entry of archives) {
      const [path, before] = [prefix + entry.path, found.files.length];
      try {
        await orUnreadable(() => this.open(entry, path, depth));
      } catch (error) {
        found.files.length = before;
        found.unopened.push({ path, why: (error as Unreadable).message });
      }
    }
  }

  private async open(entry: Entry, path: string, depth: number): Promise<void> {
    if (depth === LIMITS.archiveDepth)
      throw new Unreadable(`its archives nest more than ${LIMITS.archiveDepth} deep`);
    if (++this.spent.archives > LIMITS.archives)
      throw new Unreadable(`it holds more than ${LIMITS.archives} archives`);
    await this.collectIn(entry, `${path}/`, depth + 1);
  }

  async collectIn(archive: Entry, prefix: string, depth: number): Promise<void> {
    const tree = await openArchive(archive);
    try {
      await this.collect(tree.entries, prefix, depth);
    } finally {
      tree.close();
    }
  }
}

/** Every source among the entries, and in the archives among them. An archive alone is the submission itself. */
export async function readSources(entries: Entry[]): Promise<Found> {
  const collector = new Collector();
  const [first] = entries;
  if (entries.length === 1 && isArchive(first.path) && !first.refusal)
    await collector.collectIn(first, '', 0);
  else await collector.collect(entries, '', 0);
  return collector.found;
}
