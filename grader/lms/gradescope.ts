/** Gradescope: its export of submissions, and its CSV of grades. */
import { parse } from 'yaml';
import { UsageError } from '../../harness/usage-error';
import { decodeText } from '../files/decode';
import type { Handin, Submitter } from './handin';
import type { Item } from './listing';
import { downloadOf, type Lms } from './lms';
import { findAssignment, idColumnsOf, nameColumnsOf, peopleIn, targetAt } from './roster';
import { cellAt } from './sheet';

const METADATA = 'submission_metadata.yml';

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

function submitterOf(person: Record<string, string>, fallback: string): Submitter {
  const [sid, name = '', email] = [':sid', ':name', ':email'].map((field) =>
    /^(~|null|)$/.test(person[field] ?? '') ? undefined : person[field],
  );
  return { id: sid ?? email ?? fallback, kind: sid ? 'number' : email ? 'email' : 'private', name, email };
}

export const gradescope: Lms = {
  async readDownload(items, clues) {
    const file = items.find(({ name }) => name === METADATA);
    if (!file) return undefined;
    const metadata = await readMetadata(file);
    const isSubmission = ({ name, isFolder }: Item): boolean =>
      isFolder && (name in metadata || /^submission_\d+$/.test(name));
    const folders = new Map(items.filter(isSubmission).map((item) => [item.name, item]));
    const handins = [...new Set([...folders.keys(), ...Object.keys(metadata)])].map((key): Handin => {
      const { ':submitters': people, ':created_at': time = '' } = metadata[key] ?? {};
      return {
        submitters: (Array.isArray(people) && people.length > 0 ? people : [{}]).map((person, i) =>
          submitterOf(person, i === 0 ? key : `${key}-${i + 1}`),
        ),
        team: key,
        // Ruby leaves the zone out of a time in UTC.
        time: String(time).replace(/(?<=^\S+[ T][\d:.]+)$/, ' Z'),
        entries: () => folders.get(key)?.entries() ?? [],
      };
    });
    return downloadOf(
      'Gradescope',
      handins,
      items.filter((item) => item !== file && !isSubmission(item)),
      clues,
    );
  },

  /** Each assignment has several columns: `HW1`, `HW1 - Max Points`, `HW1 - Submission Time` and more. */
  readRoster(sheet, wanted) {
    const header = sheet.rows[0].map((cell) => cell.trim());
    const ids = idColumnsOf(sheet);
    const detail = (title: string, name: string): number =>
      header.indexOf(title === 'Total Score' ? name : `${title} - ${name}`);
    const assignments = header.flatMap((title, column) =>
      detail(title, 'Max Points') < 0 ? [] : { title, column },
    );
    if (assignments.length === 0 || ids.columns.length === 0) return undefined;
    const ours =
      findAssignment(sheet, assignments, wanted) ??
      assignments.find(({ title }) => title === 'Total Score' && wanted.column === undefined);
    const [maximum, submitted] = ['Max Points', 'Submission Time'].map((name) =>
      ours ? detail(ours.title, name) : -1,
    );
    const people = peopleIn(sheet, { submitted: submitted < 0 ? undefined : submitted });
    const outOf = people.map(({ row }) => cellAt(sheet.rows[row], maximum)).find(Boolean);
    const isAnothers = (column: number): boolean =>
      assignments.some(
        (other) =>
          other !== ours && (other.column === column || header[column].startsWith(`${other.title} - `)),
      ) && ![maximum, submitted, ...ids.columns, ...nameColumnsOf(sheet)].includes(column);
    return {
      sheet,
      idKinds: ids.kinds,
      people,
      target: ours ? targetAt(sheet, ours.column, outOf, wanted) : { header: wanted.column ?? wanted.title },
      needed: [...header.keys()].filter((column) => !isAnothers(column)),
    };
  },
};
