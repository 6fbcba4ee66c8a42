/** Grades one submission of a class. Who it belongs to, and when it came, play no part here. */
import type { ExerciseOutcome } from '../../harness/testing/subject';
import type { Course } from '../course/course';
import { digest } from '../files/digest';
import { baseName } from '../intake/entry';
import { starterOf, type Submission } from '../intake/submission';
import { jobFor, type Outcomes } from '../run/job';
import type { Pool } from '../run/pool';
import type { TypeChecker } from '../run/type-checker';
import type { ExerciseResult, Results } from '../score/results';
import { runDetails } from '../score/run-details';
import { score } from '../score/score';
import type { ExerciseSummary } from './class-record';
import { fingerprintOf, fingerprintOfText } from './fingerprint';
import { textDigestOf } from './team-work';
import type { WorkCache } from './work-cache';

export interface Tools {
  course: Course;
  cache: WorkCache;
  pool: Pool;
  types: TypeChecker;
}

export interface Graded {
  results: Results;
  exercises: ExerciseSummary[];
  /** For a plagiarism checker: a plain name for each file that was used, and its path in the submission. */
  sources: [name: string, path: string][];
}

function summarise({ score: points, parts, checks, causes }: ExerciseResult): ExerciseSummary {
  const mistakes = causes.filter(({ rule }) => !['code/present', 'code/finished'].includes(rule.id));
  return {
    score: points,
    parts: parts.map(({ id }) => checks.every((check) => check.part !== id || check.status === 'passed')),
    causes: mistakes.map(({ rule, misconception }) =>
      misconception
        ? { kind: 'misconception', id: misconception.id, text: misconception.name }
        : { kind: 'rule', id: rule.id, text: rule.text },
    ),
  };
}

const helperName = (path: string): string =>
  `${digest(path).slice(0, 4)}-${baseName(path)
    .replace(/[^\w.-]/g, '_')
    .slice(-60)}`;

const keyFor = (label: string): string => `graded-${digest(label)}`;

/** What the last `grade` under this label came to. */
export const gradedLast = (cache: WorkCache, label: string): (Graded & { stamp: string }) | undefined =>
  cache.get(keyFor(label));

export class StudentGrader {
  /** How many submissions had to be run. */
  ran = 0;
  private readonly starterFingerprints = new Map<string, Promise<string | undefined>>();

  constructor(private readonly tools: Tools) {}

  /** Throws only if the cache cannot be written. A fault of the grader is returned, and costs nobody else. */
  async grade(submission: Submission, label: string): Promise<Graded | Error> {
    const { cache, course, types } = this.tools;
    const startedAt = Date.now();
    const stamp = digest(cache.courseKey, [...submission.sources], submission.files);
    const earlier = gradedLast(cache, label);
    if (earlier?.stamp === stamp) return earlier;

    const [typeErrors, outcomes] = await Promise.all([types.check(submission), this.outcomesFor(submission)]);
    if (outcomes instanceof Error) return outcomes;
    const results = score(course, submission, outcomes, runDetails(label, startedAt, typeErrors));
    const graded: Graded = { results, exercises: [], sources: [] };
    for (const exercise of results.exercises) {
      const { id, file } = exercise;
      const { fingerprint, files = [file ?? []].flat() } =
        (file && (await fingerprintOf(submission, id))) || {};
      graded.sources.push(
        ...files.map((path): [string, string] => [path === file ? `${id}.ts` : helperName(path), path]),
      );
      const isOwn = fingerprint !== undefined && fingerprint !== (await this.starterFingerprint(id));
      graded.exercises.push({
        ...summarise(exercise),
        fingerprint: isOwn ? fingerprint : undefined,
        textDigest: textDigestOf(submission, id),
      });
    }
    cache.set(keyFor(label), { stamp, ...graded });
    return graded;
  }

  private starterFingerprint(id: string): Promise<string | undefined> {
    const known = this.starterFingerprints.get(id) ?? fingerprintOfText(id, starterOf(id));
    this.starterFingerprints.set(id, known);
    return known;
  }

  /** Runs only the exercises for which the cache has nothing. */
  private async outcomesFor(submission: Submission): Promise<Outcomes | Error> {
    const { course, cache, pool } = this.tools;
    const keyed = course.exercises.map((exercise) => ({ exercise, key: cache.keyFor(exercise, submission) }));
    const outcomes: Record<string, ExerciseOutcome | undefined> = Object.fromEntries(
      keyed.map(({ exercise, key }) => [exercise.id, cache.get<ExerciseOutcome>(key)]),
    );
    const left = keyed.filter(({ exercise }) => !outcomes[exercise.id]);
    if (left.length > 0) {
      this.ran++;
      const job = jobFor(
        course,
        submission,
        left.map(({ exercise }) => exercise),
      );
      const fresh = await pool.run(job).catch((error: Error) => error);
      if (fresh instanceof Error) return fresh;
      for (const { exercise, key } of left) cache.set(key, (outcomes[exercise.id] = fresh[exercise.id]));
    }
    return outcomes as Outcomes;
  }
}
