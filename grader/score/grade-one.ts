import { resolve } from 'node:path';
import type { Course } from '../course/course';
import { filesNeededBy } from '../course/rubric';
import { readSubmission } from '../intake/read-submission';
import { jobFor } from '../run/job';
import { runJob } from '../run/run-job';
import type { TypeChecker } from '../run/type-checker';
import type { Results } from './results';
import { runDetails } from './run-details';
import { score } from './score';

/** Grades one folder, zip or file in this process. The record is the staff's: nothing is withheld yet. */
export async function gradeOne(path: string, course: Course, types: TypeChecker): Promise<Results> {
  const startedAt = Date.now();
  const submission = await readSubmission(path, filesNeededBy(course.exercises));
  const job = jobFor(course, submission);
  const [typeErrors, outcomes] = await Promise.all([types.check(job.submission), runJob(job)]);
  return score(course, submission, outcomes, runDetails(resolve(path), startedAt, typeErrors));
}
