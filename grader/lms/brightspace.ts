/** Brightspace: its download of an assignment's submissions, and its export of grades. */
import { UsageError } from '../../harness/usage-error';
import type { Handin, Submitter } from './handin';
import { downloadOf, entriesOf, groupBy, type Lms, uploadsIn } from './lms';
import { findAssignment, idColumnsOf, nameColumnsOf, peopleIn, targetAt } from './roster';
import { columnsNamed } from './sheet';
import { readTime } from './timestamp';

/** `4411-9020 - Bo Fenn - Mar 1, 2027 1105 PM`, for a folder; or the same, then ` - ` and a file's name. */
const NAME =
  /^(\d+-\d+) - (.+?) ?- ((?:(?!- ).)*?\d{4}(?:(?!- ).)*? )(\d{1,2})[_:.]?(\d\d)( ?[AP]\.? ?M\.?)?(?: - (.+))?$/i;
const COLUMN = /^(.*?) (Points Grade|Scheme Symbol|Grade Symbol|Text Grade)(?:\s*<(.*)>)?\s*$/;

/** The numbers are Brightspace's own and in no export. Some sites put an id of the school's before the name. */
function submitterOf(numbers: string, who: string): Submitter {
  const [, id, name] = /^(\S+) - (.+)$/.exec(who) ?? [];
  return id ? { id, name } : { id: numbers, name: who, kind: 'private' };
}

export const brightspace: Lms = {
  readDownload(items, clues) {
    // Its index.html holds the students' comments.
    const found = uploadsIn(
      items.filter(({ name }) => name !== 'index.html'),
      ({ name }) => {
        const [, numbers, who, date, hour, minute, half = '', file = ''] = NAME.exec(name) ?? [];
        return numbers ? { numbers, who, time: `${date}${hour}:${minute}${half}`, file } : undefined;
      },
    );
    if (!found) return undefined;
    const momentOf = ({ time = '' }: Handin): number | undefined => {
      const read = readTime(time, 'UTC');
      return read?.isTwoDays === false ? read.earliest : undefined;
    };
    const handins = groupBy(found.uploads, ({ numbers, who }) => `${numbers} ${who}`).flatMap((own) => {
      const attempts = groupBy(own, ({ time }) => time).map((uploads): Handin => ({
        submitters: [submitterOf(own[0].numbers, own[0].who)],
        time: uploads[0].time,
        entries: () => entriesOf(uploads),
      }));
      // Attempts that cannot be put in order stay apart, and so go to a person.
      if (attempts.some((attempt) => momentOf(attempt) === undefined)) return attempts;
      attempts.sort((a, b) => (momentOf(a) ?? 0) - (momentOf(b) ?? 0));
      return { ...(attempts.pop() as Handin), earlier: attempts };
    });
    return downloadOf('Brightspace', handins, found.others, clues);
  },

  /** A column is headed like `Lab 3 Points Grade <Numeric MaxPoints:20>`, and every line ends in a marker. */
  readRoster(sheet, wanted) {
    const [endColumn] = columnsNamed(sheet, 'endoflineindicator');
    const { columns, kinds } = idColumnsOf(sheet);
    if (endColumn === undefined || columns.length === 0) return undefined;
    const all = sheet.rows[0].flatMap((header, column) => {
      const [, title, kind, details = ''] = COLUMN.exec(header.normalize('NFKC')) ?? [];
      return title === undefined ? [] : { column, title, kind, details };
    });
    const inPoints = all.filter(({ kind }) => kind === 'Points Grade');
    const [ours, name] = [findAssignment(sheet, inPoints, wanted), wanted.column ?? wanted.title];
    if (!ours && all.some(({ title }) => title.toLowerCase() === name.toLowerCase()))
      throw new UsageError(
        `The roster has "${name}", but not in points. Export it again with "Points grade" ticked.`,
      );
    return {
      sheet,
      idKinds: kinds,
      people: peopleIn(sheet).map((person) => ({
        ...person,
        ids: person.ids.map((id) => id.replace(/^#/, '')),
      })),
      target: ours
        ? targetAt(sheet, ours.column, /MaxPoints:\s*(\S+)/.exec(ours.details)?.[1], wanted)
        : {
            header: `${name} Points Grade <Numeric MaxPoints:${wanted.maxScore}>`,
            notice: `Let the import create a grade item, and give it ${wanted.maxScore} points.`,
          },
      needed: [...columns, ...nameColumnsOf(sheet), endColumn],
      endColumn,
    };
  },
};
