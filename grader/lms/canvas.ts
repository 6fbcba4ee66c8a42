/** Canvas: its bulk download, and its gradebook's export. */
import { cleanName } from '../intake/names';
import type { Handin } from './handin';
import { type Clues, downloadOf, entriesOf, groupBy, type Lms, uploadsIn } from './lms';
import { findAssignment, idColumnsOf, peopleIn, targetAt } from './roster';
import { cellAt, columnsNamed, simplified } from './sheet';

interface Name {
  id: string;
  name: string;
  file?: string;
  isMarkedLate: boolean;
  isAnonymous?: boolean;
}

/**
 * `name[_LATE]_userId_attachmentId_file`. Numbers in the name or in the file's can make that readable in
 * more than one way. Then a file name that makes sense decides, or else a user id that the roster knows.
 */
function parseName(text: string, { isKnownId, exerciseIds }: Clues): Name | undefined {
  const anonymous = /^(LATE_)?anon_([^_]+)_(?:\d+_(.+)|(?:text|link)\.html)$/.exec(text);
  if (anonymous)
    return {
      id: anonymous[2],
      name: '',
      file: anonymous[3],
      isMarkedLate: !!anonymous[1],
      isAnonymous: true,
    };
  const readings = [...text.matchAll(/_(?=(\d+)_(?:\d+_(.+)|(?:text|link)\.html)$)/g)].map(
    ({ index, 1: id, 2: file }): Name => {
      const before = text.slice(0, index);
      return { id, name: before.replace(/_LATE$/, ''), file, isMarkedLate: before.endsWith('_LATE') };
    },
  );
  const usual = ['submission.zip', ...exerciseIds.map((id) => `${id}.ts`)];
  const isUsual = ({ file = '' }: Name): boolean =>
    usual.includes(cleanName(file).replace(/-\d+\.zip$/, '.zip'));
  // A student chooses the file's name, so only the part before it may say whose it is: `group_1_`, but no user id.
  const isNumberInName = ({ id }: Name): boolean => id.length <= 2;
  const plausible = readings.slice(0, readings.findIndex((each) => !isNumberInName(each)) + 1 || undefined);
  return (
    plausible.find(({ isMarkedLate }) => isMarkedLate) ??
    plausible.find(isUsual) ??
    plausible.findLast(({ id }) => isKnownId(id)) ??
    plausible.find((each) => !isNumberInName(each)) ??
    readings[0]
  );
}

const IDENTITY = 'student lastname firstname id sisuserid sisloginid integrationid rootaccount section'.split(
  ' ',
);
const ASSIGNMENT_ID = /\s*\((\d+)\)\s*$/;

export const canvas: Lms = {
  readDownload(items, clues) {
    const found = uploadsIn(items, ({ name, isFolder }) => (isFolder ? undefined : parseName(name, clues)));
    if (!found) return undefined;
    const handins = groupBy(found.uploads, ({ id }) => id).map((uploads): Handin => {
      const [{ id, name, isAnonymous }] = uploads;
      return {
        submitters: [{ id, name, kind: isAnonymous ? 'private' : 'canvas' }],
        isMarkedLate: uploads.some(({ isMarkedLate }) => isMarkedLate),
        entries: () => entriesOf(uploads),
      };
    });
    return downloadOf('Canvas', handins, found.others, clues);
  },

  /** Canvas offers every cell that differs as a change, so the import has no column but ours. */
  readRoster(sheet, wanted) {
    if (
      columnsNamed(sheet, 'id', 'section').length < 2 ||
      columnsNamed(sheet, 'student', 'lastname').length === 0
    )
      return undefined;
    const { rows } = sheet;
    const needed = columnsNamed(sheet, ...IDENTITY);
    const pointsRow = rows.findIndex((row) => row.map(simplified).includes('pointspossible'));
    const assignments = rows[0]
      .map((header, column) => ({ column, title: header.normalize('NFKC').replace(ASSIGNMENT_ID, '') }))
      .filter(({ column }) => !needed.includes(column));
    const column = findAssignment(sheet, assignments, wanted)?.column;
    return {
      sheet,
      idKinds: idColumnsOf(sheet).kinds.with(0, 'canvas'),
      people: peopleIn(sheet).filter(
        ({ name }) => !['studenttest', 'teststudent'].includes(simplified(name)),
      ),
      target:
        column === undefined
          ? // Canvas would take a number in brackets for another assignment's id.
            { header: (wanted.column ?? wanted.title).replace(ASSIGNMENT_ID, ' [$1]') }
          : targetAt(sheet, column, cellAt(rows[pointsRow], column), wanted),
      needed,
      pointsRow: pointsRow < 0 ? undefined : pointsRow,
      excusedMark: 'EX',
    };
  },
};
