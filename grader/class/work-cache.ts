/** What has been graded already. It is what lets a run resume, and unchanged work be left alone. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from '../../harness/kit-root';
import type { Course } from '../course/course';
import type { RubricExercise } from '../course/rubric';
import { bundledSuite } from '../course/suite-bundle';
import { digest } from '../files/digest';
import { installedVersion, isProductCode, kitFiles } from '../files/kit';
import { writeAtomically } from '../files/write';
import { type Submission, trimmed } from '../intake/submission';
import { planFor } from '../run/job';
import { SOLUTION_FINGERPRINTS } from './fingerprint';

function contentsOf(paths: string[]): string {
  const hash = createHash('sha256');
  for (const path of paths) hash.update(path).update(readFileSync(join(KIT_ROOT, path)));
  return hash.digest('hex');
}

const codeIn = (...folders: string[]): string =>
  contentsOf(kitFiles(...folders).filter((path) => isProductCode(path) && path !== SOLUTION_FINGERPRINTS));

export class WorkCache {
  /** By exercise: all that decides what its checks do, the submission aside. Points and feedback levels do not. */
  private readonly checkKeys: Map<RubricExercise, string>;
  /** All that decides a report, the submission aside. It is the same wherever the kit and the course are kept. */
  readonly courseKey: string;

  constructor(
    private readonly folder: string,
    course: Course,
  ) {
    const engine = digest(
      codeIn('harness', 'grader/run'),
      ['esbuild', 'quickjs-wasi'].map(installedVersion),
      course.limits,
      course.edition,
    );
    const keyOf = (exercise: RubricExercise): string => {
      const { id, extraSuites } = exercise;
      const suites = contentsOf(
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
    const reporting = codeIn(
      'grader/class',
      'grader/report',
      'grader/score',
      'templates/pages',
      ...course.exercises.map(({ id }) => `exercises/${id}/README.md`),
    );
    this.courseKey = digest([...this.checkKeys.values()], reporting, rubric, course.title, course.feedback);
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
