import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { paintFor } from '../../harness/feedback/plain-text';
import { writeFormat, type FormatName } from '../formats/formats';
import { terminalReport } from '../report/terminal';
import { REPORT_FILES, writeReports } from '../report/write-reports';
import { gradeOne } from '../score/grade-one';
import type { TypeChecker } from '../run/type-checker';
import { forStudents } from '../score/withhold';
import { findCourse } from './find-course';
import { EXIT, say } from '../command/run-cli';

export interface GradeOptions {
  out: string;
  course?: string;
  exercise?: string[];
  format?: FormatName[];
  failUnder?: number;
}

export async function grade(path: string, options: GradeOptions, types: TypeChecker): Promise<void> {
  const { out } = options;
  const course = findCourse(options, path);
  const full = await gradeOne(path, course, types);
  const results = forStudents(full, course);

  writeReports(out, results);
  const staff = join(out, 'staff');
  if (results !== full) writeReports(staff, full);
  else for (const file of REPORT_FILES) rmSync(join(staff, file), { force: true });

  process.stdout.write(terminalReport(results, paintFor(process.stdout)));
  say(`Report: ${out === 'kmemlab-out' ? join(out, 'report.html') : resolve(out, 'report.html')}`);
  if (results !== full) say(`For staff only: ${join(staff, 'report.html')}`);
  // Autolab reads the last line of the output.
  const formats = [...new Set(options.format)].sort(
    (a, b) => Number(a === 'autolab') - Number(b === 'autolab'),
  );
  for (const name of formats) writeFormat(name, results, out);
  if (options.failUnder !== undefined && results.score < options.failUnder) process.exitCode = EXIT.below;
}
