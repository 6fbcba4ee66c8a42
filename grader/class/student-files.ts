/** Each student's reports. They are made from the graded results and the standing, so nothing is graded again. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FeedbackLevel } from '../course/course';
import type { Output } from '../files/output';
import { renderPage } from '../report/page';
import { reportFiles } from '../report/write-reports';
import type { Results } from '../score/results';
import { withSettlement } from '../score/settle';
import { forStudents } from '../score/withhold';
import type { Standing } from './standings';

/** Each has a folder for every student. */
export const STUDENT_FOLDERS = ['students', 'staff', 'sources'];

/** All that was found for a student, and how much of it they may see. */
export interface Stored {
  results: Results;
  feedback: FeedbackLevel;
}

function resultsAt(...path: string[]): Results | undefined {
  for (const name of ['results.new.json', 'results.json']) {
    try {
      const results = JSON.parse(readFileSync(join(...path, name), 'utf8')) as Results;
      if (Array.isArray(results.exercises)) return results;
    } catch {
      continue;
    }
  }
  return undefined;
}

/** From the output of an earlier run or of a shard. `level` is the course's level, if its record has it. */
export function storedIn(out: string, folder: string, level?: FeedbackLevel): Stored | undefined {
  const [staff, own] = ['staff', 'students'].map((top) => resultsAt(out, top, folder));
  const results = staff ?? own;
  return results && { results, feedback: level ?? own?.feedback ?? 'score' };
}

export function writeStudentFiles(output: Output, title: string, standing: Standing, stored?: Stored): void {
  const { student, status, settlement, notes } = standing;
  // Results that are gone from the output cannot be written again, and whatever is left of them stays.
  if (!student || student.facts?.isFromOtherCourse || (student.exercises && !stored)) return;
  const isPending = status === 'needs a person';
  const full =
    stored && student.exercises && withSettlement(stored.results, settlement, isPending ? notes : undefined);
  const shown = full && !isPending && forStudents(full, stored.feedback);
  const { score, steps } = settlement;
  const plainPage = (): string =>
    renderPage('unscored', {
      title,
      heading: isPending ? 'Not scored yet' : status === 'excused' ? 'Excused' : `${score} points`,
      isPending,
      reasons: student.facts?.doubts,
      steps: isPending ? undefined : steps,
    });
  output.fill(`staff/${student.folder}`, full && full !== shown ? reportFiles(full) : []);
  output.fill(`students/${student.folder}`, shown ? reportFiles(shown) : [['report.html', plainPage()]]);
}
