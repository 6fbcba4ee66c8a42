import { parse } from 'yaml';
import { UsageError } from '../../harness/usage-error';
import { decodeText } from '../files/text';
import type { Download, Handin } from './handin';
import type { Item } from './listing';
import { parseTimestamp } from './timestamp';

export const METADATA = 'submission_metadata.yml';

/** The keys are Ruby's symbols, colon and all. */
type Metadata = Record<
  string,
  { ':submitters'?: Record<string, string>[]; ':created_at'?: string } | undefined
>;

async function readMetadata(file: Item): Promise<Metadata> {
  try {
    // With this schema every value is a string, so an id keeps its leading zeros.
    const options = { schema: 'failsafe', logLevel: 'error', maxAliasCount: -1, uniqueKeys: false } as const;
    return (parse(decodeText(await file.entries()[0].read()), options) ?? {}) as Metadata;
  } catch (error) {
    throw new UsageError(`Cannot read ${METADATA}: ${(error as Error).message.split('\n')[0]}`);
  }
}

export async function gradescopeDownload(items: Item[], file: Item): Promise<Download> {
  const metadata = await readMetadata(file);
  const folders = new Map(items.filter(({ isFolder }) => isFolder).map((item) => [item.name, item]));
  const handins = [...new Set([...folders.keys(), ...Object.keys(metadata)])].flatMap((key) => {
    const { ':submitters': people, ':created_at': time = '' } = metadata[key] ?? {};
    return (Array.isArray(people) && people.length > 0 ? people : [{}]).map(
      (person: Record<string, string>, i): Handin => {
        const [sid, name = '', email] = [':sid', ':name', ':email'].map((field) =>
          /^(~|null|)$/.test(person[field] ?? '') ? undefined : person[field],
        );
        return {
          id: sid ?? email ?? (i === 0 ? key : `${key}-${i + 1}`),
          name,
          email,
          team: key,
          submittedAt: parseTimestamp(time, 'UTC'),
          entries: () => folders.get(key)?.entries() ?? [],
        };
      },
    );
  });
  return {
    platform: 'Gradescope',
    handins,
    strays: items.filter((item) => !item.isFolder && item !== file).map(({ name }) => name),
  };
}
