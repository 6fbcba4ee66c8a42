/** A table as a spreadsheet or a platform saved it, which can be written back in the same dialect. */
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { UsageError } from '../../harness/usage-error';
import { decodeText, encodingOf, type Encoding } from '../files/decode';
import { encodeText } from '../files/text';

export interface Sheet {
  rows: string[][];
  delimiter: string;
  newline: string;
  encoding: Encoding;
  /** Blackboard quotes every cell, and expects the same. */
  isQuoted?: boolean;
  /** How many rows above the header were left out. */
  titleRows?: number;
}

const NUMBER = /^-?\d+([.,]\d+)?$/;
const DELIMITERS = [',', ';', '\t', '|'];
const MAX_TITLE_ROWS = 30;

export const UTF8_CSV: Omit<Sheet, 'rows'> = {
  delimiter: ',',
  newline: '\n',
  encoding: { name: 'utf8', hasBom: false },
};

/** The one that splits the most lines into equally many cells. */
function delimiterOf(text: string): string {
  const lines = text
    .slice(0, 100_000)
    .replace(/"[^"]*"/g, '')
    .split('\n')
    .slice(0, 100);
  const merit = (delimiter: string): number => {
    const counts = lines.map((line) => line.split(delimiter).length - 1).filter(Boolean);
    return Math.max(
      0,
      ...counts.map((count) => counts.filter((each) => each === count).length + count / 1000),
    );
  };
  return DELIMITERS.reduce((best, each) => (merit(each) > merit(best) ? each : best));
}

export function readSheet(bytes: Buffer, name: string): Sheet {
  // Excel takes a first line such as `sep=;` as an instruction.
  const [, declared, text] = /^(?:"?sep=(.)"?\n)?([^]*)$/i.exec(decodeText(bytes)) as RegExpExecArray;
  const delimiter = declared ?? delimiterOf(text);
  try {
    const rows = parse(text, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
    });
    return { rows, delimiter, newline: bytes.includes('\r') ? '\r\n' : '\n', encoding: encodingOf(bytes) };
  } catch (error) {
    throw new UsageError(`${name} is not valid CSV: ${(error as Error).message}.`);
  }
}

/** What `read` makes of the sheet from the first row that it takes for a header. */
export function belowTitle<T>(sheet: Sheet, read: (sheet: Sheet) => T | undefined): T | undefined {
  for (let titleRows = 0; titleRows < Math.min(MAX_TITLE_ROWS, sheet.rows.length); titleRows++) {
    const found = read({ ...sheet, rows: sheet.rows.slice(titleRows), titleRows });
    if (found !== undefined) return found;
  }
  return undefined;
}

export const rowNumber = ({ titleRows = 0 }: Sheet, row: number): number => titleRows + row + 1;

export const simplified = (text = ''): string =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** The columns that have one of these headers, in the order of the headers. */
export const columnsNamed = ({ rows: [header] }: Sheet, ...names: string[]): number[] =>
  names.map((name) => header.map(simplified).indexOf(name)).filter((column) => column >= 0);

export const cellAt = (cells: string[] | undefined, column?: number): string =>
  (column === undefined ? '' : (cells?.[column] ?? '')).trim();

/** With either decimal mark. `1,000` could be one or a thousand, and is not read. */
export function numberIn(cell = ''): number | undefined {
  const text = cell
    .normalize('NFKC')
    .replace(/^\s*'?\+?|\s/g, '')
    .replace('−', '-')
    .replace('٫', '.');
  const plain = text
    .replace(/^(-?\d{1,3})(?:,(\d{3})\.|\.(\d{3}),)(\d+)$/, '$1$2$3.$4')
    .replace(/^(-?)(?=[.,])/, '$10');
  return NUMBER.test(plain.replace(/E[+-]\d+$/i, '')) && !/^-?[1-9]\d{0,2},\d{3}$/.test(plain)
    ? Number(plain.replace(',', '.'))
    : undefined;
}

/** A spreadsheet would run a cell that starts like a formula. An apostrophe makes it text. */
function asText(cell: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) && cell !== '-' && !NUMBER.test(cell) ? `'${cell}` : cell;
}

export function writeSheet({ rows, delimiter, newline, encoding, isQuoted = false }: Sheet): Buffer {
  const text = stringify(
    rows.map((row) => row.map(asText)),
    {
      delimiter,
      record_delimiter: newline,
      // Quoted whatever the delimiter, because a spreadsheet may split at another and start a cell there.
      quoted_match: /[\n\r]|[,;\t]\s*[=+\-@]/,
      ...(isQuoted && { quoted: true, quoted_empty: true }),
    },
  );
  return encodeText(text, encoding);
}

/** Going by the numbers in `cells`, if there are any with a fraction. */
export function decimalMarkOf(cells: string[], delimiter: string): string {
  const example = cells.find((cell) => /^\d+[.,]\d{1,5}$/.test(cell.trim()));
  return example?.replace(/[\d\s]/g, '') ?? (delimiter === ';' ? ',' : '.');
}
