import { existsSync, realpathSync } from 'node:fs';
import { type Course, loadCourse } from '../course/course';
import { isInside } from '../files/paths';

const HERE = 'course.json';

/**
 * The course that was named, or else the course.json of the working folder, or else the default course.
 * A course.json inside the work that is being graded could be a student's, and is never used unasked.
 */
export function coursePath(named?: string, graded?: string): string | undefined {
  const isInGraded =
    graded !== undefined && existsSync(graded) && isInside(realpathSync('.'), realpathSync(graded));
  return named ?? (existsSync(HERE) && !isInGraded ? HERE : undefined);
}

export function findCourse(options: { course?: string; exercise?: string[] }, graded?: string): Course {
  return loadCourse(coursePath(options.course, graded), options.exercise);
}
