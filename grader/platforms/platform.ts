/** What each platform's module provides: its format, its bundle and, if it runs the grader itself, its entry point. */
import type { Course } from '../course/course';
import { checksOf, pointsOf } from '../course/rubric';
import type { Files } from '../files/file-map';
import { render } from '../report/render';
import type { Results } from '../score/results';

/** A pure function of the result record. */
export interface Format {
  file: string;
  render(results: Results): string;
  /** Whatever else the platform reads, such as the output. `graded` is the submission's path, as it was typed. */
  announce?(results: Results, graded: string): void;
}

/** The copies of the kit that a bundle is made of. Only `publicKit` is fit for students. */
export interface Packer {
  course: Course;
  /** As `kmemlab/kit` and `kmemlab/course`. */
  kitAndCourse(): Promise<Files>;
  /** The same as a gzipped tar, with every package that it needs. */
  offline(): Promise<Buffer>;
  /** As `ci/kmemlab.tgz`, which npm can install, and `course`. */
  forWorkflow(): Promise<Files>;
  publicKit(): Files;
}

export interface Bundle {
  files: Files;
  /** What the instructor does next. */
  advice: string;
}

export interface Platform {
  format: Format;
  bundle(packer: Packer): Promise<Bundle>;
  /** Grades one submission in the platform's own folder layout. */
  grade?(path: string): Promise<void>;
}

export const SECRET = 'It holds the hidden suites and the seed: keep it from students.';

export const template = (path: string, name: string, data?: object): [string, string] => [
  path,
  render(`bundles/${name}`, data),
];

export const maxScoreOf = (course: Course): number => pointsOf(course.exercises.flatMap(checksOf));
