/** A sheet that the instructor names on the command line. */
import { UsageError } from '../../harness/usage-error';
import { readUserFile } from '../files/text';
import { mib } from '../intake/entry';
import { openZip } from '../intake/zip';
import { stringify } from 'csv-stringify/sync';

const MAX_BYTES = 32 * 2 ** 20;
const [ZIP, OLD_EXCEL] = ['504b0304', 'd0cf11e0'];

/** A workbook keeps the time on the clock, with no zone, and the library hands it over as UTC. */
function cellText(value: unknown): string {
  if (!(value instanceof Date)) return String(value ?? '');
  const toTheSecond = new Date(Math.round(value.getTime() / 1000) * 1000).toISOString();
  return toTheSecond.replace('T', ' ').replace(/( 00:00:00)?\.000Z$/, '');
}

async function workbookAsCsv(bytes: Buffer): Promise<Buffer> {
  const { entries } = await openZip(bytes);
  if (!entries.some(({ path }) => path === 'xl/workbook.xml')) throw new Error('it is not an .xlsx workbook');
  if (entries.reduce((sum, { size }) => sum + size, 0) > MAX_BYTES)
    throw new Error(`it unpacks to more than ${mib(MAX_BYTES)}`);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only for a workbook
  const library = require('read-excel-file/node') as { default?: ReadWorkbook } & ReadWorkbook;
  const sheets = await (library.default ?? library)(bytes, { trim: false });
  const rows = sheets.find(({ data }) => data.length > 1)?.data ?? sheets[0].data;
  return Buffer.from(stringify(rows.map((row) => row.map(cellText))));
}

type ReadWorkbook = (bytes: Buffer, options: { trim: boolean }) => Promise<{ data: unknown[][] }[]>;

/** The file's own bytes, or for a workbook its first table as CSV. `what` names the file in an error. */
export async function readSheetFile(path: string, what: string): Promise<Buffer> {
  const bytes = readUserFile(path, what);
  const start = bytes.toString('hex', 0, 4);
  if (bytes.length > MAX_BYTES)
    throw new UsageError(`${path} is larger than ${mib(MAX_BYTES)}, too large for ${what}.`);
  if (start === OLD_EXCEL)
    throw new UsageError(`${path} is an old or locked Excel workbook. Save it as .xlsx or CSV.`);
  if (start !== ZIP) return bytes;
  return workbookAsCsv(bytes).catch((error: Error) => {
    throw new UsageError(`Cannot read ${what} ${path}: ${error.message}. Save it as .xlsx or CSV.`);
  });
}
