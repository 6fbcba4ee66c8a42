/** The sheet in which staff say what the grader cannot know. */
import { UsageError } from '../../harness/usage-error';
import { isRounded } from '../lms/read-roster';
import { idColumnsOf } from '../lms/roster';
import {
  belowTitle,
  cellAt,
  columnsNamed,
  numberIn,
  readSheet,
  rowNumber,
  type Sheet,
  simplified,
} from '../lms/sheet';
import { readSheetFile } from '../lms/sheet-file';
import { readTime } from '../lms/timestamp';

export interface Adjustment {
  /** A student's, or the name of a team. */
  id: string;
  points?: number;
  score?: number;
  /** Times are kept as they were written. */
  due?: string;
  submittedAt?: string;
  slipDays?: number;
  isExcused?: boolean;
  comment?: string;
}

const HEADERS = ['points', 'score', 'due', 'slip_days', 'excused', 'comment', 'submitted_at'];
const UNREMARKABLE = /name$|^student$|^section$|^$/;
const [YES, NO] = [
  /^(y|yes|true|1|x|ex|excused|ja|oui|s[ií]|wahr|vrai)$/i,
  /^(n|no|false|0|nein|non|falsch|faux)$/i,
];

function readRow(sheet: Sheet, row: number, id: string, name: string): Adjustment {
  const cell = (header: string): string =>
    cellAt(sheet.rows[row], columnsNamed(sheet, simplified(header))[0]);
  function read<T>(header: string, needs: string, parse: (text: string) => T | undefined): T | undefined {
    const value = /^-?$/.test(cell(header)) ? undefined : parse(cell(header));
    if (value !== undefined || /^-?$/.test(cell(header))) return value;
    throw new UsageError(
      `${name}, row ${rowNumber(sheet, row)}: ${header} is "${cell(header)}", but must be ${needs}.`,
    );
  }
  const where = (isRight: (value: number) => boolean) => (text: string) => {
    const value = numberIn(text);
    return value !== undefined && isRight(value) ? Math.round(100 * value) / 100 : undefined;
  };
  const time = (header: string): string | undefined =>
    read(header, 'a time that can mean only one day, such as 2027-03-04 23:59', (text) =>
      readTime(text, 'UTC')?.isTwoDays === false ? text : undefined,
    );
  return {
    id,
    points: read('points', 'a number, such as 2.5 or -3', where(Number.isFinite)),
    score: read(
      'score',
      'a number of points, such as 80',
      where((value) => value >= 0),
    ),
    due: time('due'),
    submittedAt: time('submitted_at'),
    slipDays: read(
      'slip_days',
      'a whole number of days',
      where((value) => Number.isInteger(value) && value >= 0 && value < 1000),
    ),
    isExcused: read('excused', 'yes or no', (text) =>
      YES.test(text) ? true : NO.test(text) ? false : undefined,
    ),
    comment: cell('comment') || undefined,
  };
}

export async function readAdjustments(path: string): Promise<Adjustment[]> {
  const whole = readSheet(await readSheetFile(path, 'the adjustments'), path);
  const sheet = belowTitle(whole, (rest) => (idColumnsOf(rest).columns.length > 0 ? rest : undefined));
  const usage = `It needs a column id, and any of ${HEADERS.join(', ')}.`;
  if (!sheet || columnsNamed(sheet, ...HEADERS.map(simplified)).length === 0)
    throw new UsageError(`${path} is not a sheet of adjustments. ${usage}`);
  // Western European has few accented letters in a row. Any other code page would reach the students garbled.
  if (sheet.encoding.name === 'windows-1252' && /\P{ASCII}{3}/u.test(sheet.rows.flat().join()))
    throw new UsageError(
      `${path} is in a code page that it does not name. Save it as CSV UTF-8, or as .xlsx.`,
    );
  const ids = idColumnsOf(sheet).columns;
  const headers = sheet.rows[0].map(simplified);
  // A column that is nearly one of ours would be ignored, and with it what someone decided.
  const nearly = sheet.rows[0].find((_, column) => {
    const header = headers[column];
    const ours = HEADERS.map(simplified);
    if (ours.includes(header)) return headers.indexOf(header) < column;
    return (
      !UNREMARKABLE.test(header) &&
      (ours.some((each) => header.startsWith(each.slice(0, 4))) ||
        /^(extension|bonus|penalty|grade)/.test(header))
    );
  });
  if (nearly) throw new UsageError(`${path} has a column "${nearly}", which would be ignored. ${usage}`);
  return sheet.rows.flatMap((cells, row) => {
    const id = ids.map((column) => cellAt(cells, column)).find(Boolean) ?? '';
    if (row === 0 || cells.every((cell) => cell.trim() === '')) return [];
    if (id === '' || isRounded(id))
      throw new UsageError(
        `${path}, row ${rowNumber(sheet, row)}: ${id ? `a spreadsheet has rounded the id ${id}` : 'there is no id'}.`,
      );
    return readRow(sheet, row, id, path);
  });
}
