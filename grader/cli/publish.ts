import { loadCourse } from '../course/course';
import { writeHandout } from '../publish/handout';
import { findCourse } from './find-course';
import { say } from './run-cli';

export function handoutCommand(folder: string, options: { course?: string }): void {
  const course = findCourse(options);
  const kept = writeHandout(folder, course);
  say(
    `Wrote the students' repository to ${folder}, with ${course.exercises.map(({ id }) => id).join(', ')}.`,
  );
  if (kept.length > 0)
    say(`These had been changed, and were left as they are:\n${kept.map((path) => `  ${path}`).join('\n')}`);
}
