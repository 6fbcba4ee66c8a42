/** Blackboard: its download of an assignment's attempts, and its Grade Center's file for working offline. */
import { UsageError } from '../../harness/usage-error';
import { decodeText } from '../files/decode';
import type { Handin } from './handin';
import { downloadOf, entriesOf, groupBy, uploadsIn, type Clues, type Lms, type Upload } from './lms';
import { findAssignment, idColumnsOf, nameColumnsOf, peopleIn, targetAt } from './roster';
import { columnsNamed } from './sheet';
import { readTime } from './timestamp';

/** `stem` is `<title>_<username>`, and both can hold underscores. */
type Attempt = Upload & { stem: string; stamp: string };

const NAME = /^(.+?_.+?)_attempt_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)$/;
const COLUMN = /^(.*?)\s*\[[^\]:]*:\s*([^\]]*)\]\s*\|\s*\d+\s*$/;
const MAX_RECEIPT_BYTES = 2 ** 20;

/** The title is what all stems start with. Within that, the roster tells where it ends. */
function usernameIn(stem: string, stems: string[], { isKnownId }: Clues): string {
  const endings = [...stem.matchAll(/_/g)]
    .filter(({ index }) => stems.every((other) => other.startsWith(stem.slice(0, index + 1))))
    .map(({ index }) => stem.slice(index + 1));
  return endings.find(isKnownId) ?? endings.at(-1) ?? stem.slice(stem.lastIndexOf('_') + 1);
}

/** The receipt names a time zone, which the file's name does not. Only its head is Blackboard's own text. */
async function timeOf(uploads: Attempt[]): Promise<string> {
  const [receipt] = uploads.find(({ file }) => file === undefined)?.item.entries() ?? [];
  const bytes =
    receipt && receipt.size < MAX_RECEIPT_BYTES ? await receipt.read().catch(() => undefined) : undefined;
  const [, written] = /^.*\n.*\n[^:\n]*: (.*)/.exec(bytes ? decodeText(bytes) : '') ?? [];
  const isUsable = written && readTime(written, 'UTC')?.isTwoDays === false;
  return isUsable ? written : uploads[0].stamp.replace(/-(\d\d)-(\d\d)-(\d\d)$/, ' $1:$2:$3');
}

export const blackboard: Lms = {
  async readDownload(items, clues) {
    const found = uploadsIn(items, ({ name, isFolder }) => {
      const [, stem, stamp, file] = NAME.exec(name) ?? [];
      return stem && !isFolder ? { stem, stamp, file } : undefined;
    });
    if (!found) return undefined;
    const students = groupBy(found.uploads, ({ stem }) => stem);
    const stems = students.map(([{ stem }]) => stem);
    const handins: Handin[] = [];
    for (const own of students) {
      const id = usernameIn(own[0].stem, stems, clues);
      const all = groupBy(own, ({ stamp }) => stamp).sort(([a], [b]) => (a.stamp < b.stamp ? -1 : 1));
      // A last attempt with only a comment replaces no work.
      const last = all.findLast((uploads) => uploads.some(({ file }) => file !== undefined)) ?? all[0];
      const handinOf = (uploads: Attempt[]): Handin => ({
        submitters: [{ id, name: id, kind: 'username' }],
        entries: () => entriesOf(uploads),
      });
      handins.push({
        ...handinOf(last),
        time: await timeOf(last),
        earlier: all.slice(0, all.indexOf(last)).map(handinOf),
      });
    }
    return downloadOf('Blackboard', handins, found.others, clues);
  },

  /** A column is headed like `Lab 3 [Total Pts: 20 Score] |8812`. An upload finds students by their username. */
  readRoster(sheet, wanted) {
    const assignments = sheet.rows[0].flatMap((header, column) => {
      const [, title, points] = COLUMN.exec(header.normalize('NFKC')) ?? [];
      return title === undefined ? [] : { column, title, points };
    });
    if (assignments.length === 0) return undefined;
    // In any language, the first columns are the last name, the first name, the username and the student's number.
    const isEnglish = columnsNamed(sheet, 'username').length > 0;
    if (!isEnglish && assignments[0].column < 3) return undefined;
    const { columns, kinds } = isEnglish
      ? idColumnsOf(sheet)
      : { columns: [2], kinds: ['username' as const] };
    const [at, names] = [kinds.indexOf('username'), isEnglish ? nameColumnsOf(sheet) : [1, 0]];
    const usernameFirst = <T>(list: T[]): T[] => [list[at], ...list.toSpliced(at, 1)];
    const ours = findAssignment(sheet, assignments, wanted);
    const [, before, maximum, display] = /^(\D*)([\d.,]*)\s*(.*)$/.exec(ours?.points ?? '') ?? [];
    if (
      before ||
      /^(percent|letter|complete|prozent|buchstabe|pourcent|lettre|porcent|letra)/i.test(display)
    ) {
      throw new UsageError(
        `The roster's column "${ours?.title}" does not take points. In Blackboard, set its primary display to Score and download it again, or name another with --column.`,
      );
    }
    return {
      sheet: { ...sheet, isQuoted: true },
      idKinds: usernameFirst(kinds),
      people: peopleIn(sheet, { ids: usernameFirst(columns), names }),
      target: ours
        ? targetAt(sheet, ours.column, maximum, wanted)
        : {
            header: wanted.column ?? wanted.title,
            notice: `Blackboard makes a new column as text. After the upload, set it to Score, out of ${wanted.maxScore}.`,
          },
      needed: [...columns, ...names],
    };
  },
};
