import { join } from 'node:path';
import { asJson, writeAtomically } from '../files/write';
import type { Results } from '../score/results';
import { htmlReport } from './html';

export const REPORT_FILES = ['report.html', 'results.json'];

export function writeReports(folder: string, results: Results): void {
  writeAtomically(join(folder, 'report.html'), htmlReport(results));
  writeAtomically(join(folder, 'results.json'), asJson(results));
}
