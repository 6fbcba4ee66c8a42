/** What has been graded already. It is what lets a run resume, and unchanged work be left alone. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checking, reporting } from '#prepared/fingerprints';
import type { Course } from '../course/course';
import type { RubricExercise } from '../course/rubric';
import { bundledSuite } from '../course/suite-bundle';
import { digest } from '../files/digest';
import { fingerprintOfFiles, kitFiles } from '../files/kit';
import { writeAtomically } from '../files/write';
import { type Submission, trimmed } from '../intake/submission';
import { planFor } from '../run/job';

export class WorkCache {
  /** By exercise: all that decides what its checks do, the submission aside. Points and feedback levels do not. */
  private readonly checkKeys: Map<RubricExercise, string>;
  /** All that decides a report, the submission aside. It is the same wherever the kit and the course are kept. */
  readonly courseKey: string;

  constructor(
    private readonly folder: string,
    course: Course,
  ) {
    const engine = digest(checking, course.limits, course.edition);
    const keyOf = (exercise: RubricExercise): string => {
      const { id, extraSuites } = exercise;
      const suites = fingerprintOfFiles(
        kitFiles(
          `exercises/${id}/${id}.test.ts`,
          `exercises/${id}/manifest.json`,
          `grader/suites/${id}.test.ts`,
        ),
      );
      // The bundler heads each file with its name, which a bundle for CI changes.
      return digest(
        engine,
        suites,
        extraSuites.map((path) => bundledSuite(path).replace(/^\/\/ .*\n/gm, '')),
        planFor(exercise, course.seed).checks,
      );
    };
    this.checkKeys = new Map(course.exercises.map((exercise) => [exercise, keyOf(exercise)]));
    const rubric = course.exercises.map(({ id, parts }) => [id, parts]);
    const handouts = fingerprintOfFiles(course.exercises.map(({ id }) => `exercises/${id}/README.md`));
    this.courseKey = digest(
      [...this.checkKeys.values()],
      reporting,
      handouts,
      rubric,
      course.title,
      course.feedback,
    );
  }

  keyFor(exercise: RubricExercise, submission: Submission): string {
    const { sources, files } = trimmed(submission, exercise.runs);
    return digest(this.checkKeys.get(exercise), [...sources], files);
  }

  /** An entry that is missing or damaged is simply work still to do. */
  get<T>(key: string): T | undefined {
    try {
      return JSON.parse(readFileSync(join(this.folder, `${key}.json`), 'utf8')) as T;
    } catch {
      return undefined;
    }
  }

  set(key: string, value: unknown): void {
    writeAtomically(join(this.folder, `${key}.json`), JSON.stringify(value));
  }
}
