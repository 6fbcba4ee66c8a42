/**
 * What the entry points share. Their result files belong to the platform, and are written whatever is there:
 * one that a student put in their place must never survive.
 */
import { join } from 'node:path';
import { type Course, loadCourse } from '../course/course';
import type { Lateness } from '../course/deadline';
import { KIT_ROOT } from '../files/roots';
import { Unreadable } from '../intake/entry';
import { TypeChecker } from '../run/type-checker';
import { gradeOne } from '../score/grade-one';
import type { Results } from '../score/results';
import { settle, withSettlement } from '../score/settle';
import { forStudents } from '../score/withhold';

export const bundledCourse = (): Course => loadCourse(join(KIT_ROOT, '..', 'course', 'course.json'));

/** `lates` is by exercise. */
export async function gradeUpload(
  path: string,
  course: Course,
  lates: (Lateness | undefined)[] = [],
): Promise<{ full: Results; shown: Results } | Unreadable> {
  const types = new TypeChecker();
  try {
    const graded = await gradeOne(path, course, types);
    const full = withSettlement(graded, settle(graded.exercises, lates));
    return { full, shown: forStudents(full, course.feedback) };
  } catch (error) {
    if (error instanceof Unreadable) return error;
    throw error;
  } finally {
    types.close();
  }
}
