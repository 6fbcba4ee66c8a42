import { join, resolve } from 'node:path';
import { Output } from '../files/output';
import { formatNamed } from '../platforms/all';
import { FORMAT_NAMES, type FormatName } from '../platforms/names';
import { EXIT, paintFor, say } from '../report/say';
import { terminalReport } from '../report/terminal';
import { isNoNewer, unrecordedReports } from '../report/unrecorded';
import { REPORT_FILES, reportFiles } from '../report/write-reports';
import type { TypeChecker } from '../run/type-checker';
import { gradeOne } from '../score/grade-one';
import { forStudents } from '../score/withhold';
import { findCourse } from './find-course';
import { leftAloneLines } from './left-alone';

export interface GradeOptions {
  out: string;
  course?: string;
  exercise?: string[];
  format?: FormatName[];
  failUnder?: number;
}

const fileOf = (name: FormatName): string => formatNamed(name).file;

function unrecorded(folder: string): string[] {
  const reports = unrecordedReports(folder, '');
  const formats = FORMAT_NAMES.map(fileOf).filter((file) => isNoNewer(folder, file, 'results.json'));
  return [...reports, ...unrecordedReports(folder, 'staff'), ...(reports.length > 0 ? formats : [])];
}

export async function grade(path: string, options: GradeOptions, types: TypeChecker): Promise<void> {
  const { out } = options;
  const course = findCourse(options, path);
  // Autolab reads the last line of the output.
  const formats = [...new Set(options.format)].sort(
    (a, b) => Number(a === 'autolab') - Number(b === 'autolab'),
  );
  const staffFiles = REPORT_FILES.map((file) => `staff/${file}`);
  const output = new Output(out, { inputs: [path], adopt: unrecorded });
  output.claim([...REPORT_FILES, ...formats.map(fileOf), ...(course.feedback === 'full' ? [] : staffFiles)]);
  const full = await gradeOne(path, course, types);
  const results = forStudents(full, course.feedback);

  for (const [name, content] of reportFiles(results)) output.write(name, content);
  if (results === full) for (const file of staffFiles) output.remove(file);
  else for (const [name, content] of reportFiles(full)) output.write(`staff/${name}`, content);

  process.stdout.write(terminalReport(results, paintFor(process.stdout)));
  say(`Report: ${out === 'kmemlab-out' ? join(out, 'report.html') : resolve(out, 'report.html')}`);
  if (results !== full) say(`For staff only: ${join(out, 'staff', 'report.html')}`);
  for (const line of leftAloneLines(output, out)) say(line);
  for (const { file, render, announce } of formats.map(formatNamed)) {
    output.write(file, render(results));
    announce?.(results, path);
  }
  output.close();
  if (options.failUnder !== undefined && results.score < options.failUnder) process.exitCode = EXIT.below;
}
