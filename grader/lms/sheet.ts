/** A CSV file as a spreadsheet or a platform saved it, which can be written back in the same dialect. */
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { UsageError } from '../../harness/usage-error';
import { decodeText, encodeText, type Encoding, encodingOf } from '../files/text';

export interface Sheet {
  rows: string[][];
  delimiter: string;
  newline: string;
  encoding: Encoding;
}

export const NUMBER = /^-?\d+([.,]\d+)?$/;
const DELIMITERS = [',', ';', '\t', '|'];

export function readSheet(bytes: Buffer, name: string): Sheet {
  if (/^(504b0304|d0cf11e0)/.test(bytes.subarray(0, 4).toString('hex')))
    throw new UsageError(`${name} is a spreadsheet. Save it as CSV.`);
  // Excel takes a first line such as `sep=;` as an instruction.
  const [, declared, text] = /^(?:"?sep=(.)"?\n)?([^]*)$/i.exec(decodeText(bytes)) as RegExpExecArray;
  const header = text
    .trimStart()
    .replace(/"[^"]*"/g, '')
    .split('\n')[0];
  const delimiter =
    declared ??
    DELIMITERS.reduce((best, each) => (header.split(each).length > header.split(best).length ? each : best));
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

/** A spreadsheet would run a cell that starts like a formula. An apostrophe makes it text. */
function asText(cell: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) && cell !== '-' && !NUMBER.test(cell) ? `'${cell}` : cell;
}

export function writeSheet({ rows, delimiter, newline, encoding }: Sheet): Buffer {
  // Quoted whatever the delimiter, because a spreadsheet may split at another and start a cell there.
  const options = { delimiter, record_delimiter: newline, quoted_match: /[\n\r]|[,;\t]\s*[=+\-@]/ };
  return encodeText(
    stringify(
      rows.map((row) => row.map(asText)),
      options,
    ),
    encoding,
  );
}

export function decimalMarkOf({ rows, delimiter }: Sheet): string {
  const example = rows.flat().find((cell) => /^\d+[.,]\d{1,5}$/.test(cell.trim()));
  return example?.replace(/[\d\s]/g, '') ?? (delimiter === ';' ? ',' : '.');
}
