/** Grades one student of a class, and writes their files. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { ExerciseOutcome } from '../../harness/testing/session';
import type { Course } from '../course/course';
import type { Lateness } from '../course/deadline';
import { digest } from '../files/digest';
import type { Output } from '../files/output';
import { baseName, Unreadable } from '../intake/entry';
import { orUnreadable } from '../intake/sources';
import { starterOf, type Submission, submissionFrom, trimmed } from '../intake/submission';
import { REPORT_FILES, reportFiles } from '../report/write-reports';
import { filesNeededBy, jobFor, type Outcomes } from '../run/job';
import type { Pool } from '../run/pool';
import type { TypeChecker } from '../run/type-checker';
import type { ExerciseResult } from '../score/results';
import { runDetails, score } from '../score/score';
import { forStudents } from '../score/withhold';
import type { ExerciseSummary, Verdict } from './class-record';
import { fingerprintOf, fingerprintOfText } from './fingerprint';
import type { Handin } from '../lms/handin';
import type { WorkCache } from './work-cache';

/** Each has a folder for every student. */
export const STUDENT_FOLDERS = ['students', 'staff', 'sources'];

export interface Tools {
  course: Course;
  output: Output;
  cache: WorkCache;
  pool: Pool;
  types: TypeChecker;
}

function summarise(
  { score: points, parts, checks, causes }: ExerciseResult,
  fingerprint?: string,
): ExerciseSummary {
  const mistakes = causes.filter(({ rule }) => !['code/present', 'code/finished'].includes(rule.id));
  return {
    score: points,
    parts: parts.map(({ id }) => checks.every((check) => check.part !== id || check.status === 'passed')),
    causes: mistakes.map(({ rule, misconception }) =>
      misconception
        ? { kind: 'misconception', id: misconception.id, text: misconception.name }
        : { kind: 'rule', id: rule.id, text: rule.text },
    ),
    fingerprint,
  };
}

export class StudentGrader {
  /** How many students' code had to be run. */
  ran = 0;
  private readonly ids: string[];
  private readonly starterFingerprints = new Map<string, Promise<string | undefined>>();

  constructor(private readonly tools: Tools) {
    this.ids = filesNeededBy(tools.course.exercises);
  }

  /** Throws only if the output cannot be written. Anything else that goes wrong is this student's verdict. */
  async grade(handin: Handin, folder: string, late?: Lateness): Promise<Verdict> {
    const { cache, output, course } = this.tools;
    const startedAt = Date.now();
    let submission: Submission;
    try {
      submission = trimmed(await orUnreadable(() => submissionFrom(handin.entries(), this.ids)));
    } catch (error) {
      this.removeFiles(folder);
      return { score: null, notes: [`Could not be read: ${(error as Unreadable).message}.`] };
    }

    const [stampKey, stamp] = [
      `student-${digest(folder)}`,
      digest(cache.courseKey, [...submission.sources], submission.files, late),
    ];
    const earlier = cache.get<{ stamp: string; verdict: Verdict }>(stampKey);
    const reports = (course.feedback === 'full' ? ['students'] : ['students', 'staff']).flatMap((top) =>
      REPORT_FILES.map((file) => join(output.folder, top, folder, file)),
    );
    if (earlier?.stamp === stamp && reports.every(existsSync)) return earlier.verdict;

    // From here until the new stamp is written, the student's files are in doubt.
    if (earlier) cache.set(stampKey, {});
    this.removeFiles(folder);
    const [typeErrors, outcomes] = await Promise.all([
      this.tools.types.check(submission),
      this.outcomesFor(submission),
    ]);
    if (outcomes instanceof Error)
      return { score: null, notes: [`The grader failed. ${outcomes.message}`], isGraderFault: true };

    const full = score(course, submission, outcomes, runDetails(handin.id, startedAt, typeErrors), late);
    const shown = forStudents(full, course);
    output.fill(`students/${folder}`, reportFiles(shown));
    if (shown !== full) output.fill(`staff/${folder}`, reportFiles(full));
    const exercises = await Promise.all(
      full.exercises.map(async (exercise) =>
        summarise(exercise, await this.tidy(submission, exercise.id, folder)),
      ),
    );
    const choices = Object.values(submission.files);
    const isUndecided = choices.some((choice) => choice.problem !== undefined && choice.isAmbiguous);
    const problems = choices.flatMap(({ problem }) => problem ?? []);
    const verdict: Verdict = {
      score: isUndecided ? null : full.score,
      exercises,
      late,
      notes: [...problems, ...full.notes],
    };
    cache.set(stampKey, { stamp, verdict });
    return verdict;
  }

  private removeFiles(folder: string): void {
    for (const top of STUDENT_FOLDERS) this.tools.output.fill(`${top}/${folder}`, []);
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
      const fresh = await pool
        .run(
          jobFor(
            course,
            submission,
            left.map(({ exercise }) => exercise),
          ),
        )
        .catch((error: Error) => error);
      if (fresh instanceof Error) return fresh;
      for (const { exercise, key } of left) cache.set(key, (outcomes[exercise.id] = fresh[exercise.id]));
    }
    return outcomes as Outcomes;
  }

  /** Writes the exercise's files under plain names, for a plagiarism checker, and returns its fingerprint. */
  private async tidy(submission: Submission, id: string, folder: string): Promise<string | undefined> {
    const choice = submission.files[id];
    if (!choice || choice.problem !== undefined) return undefined;
    const { fingerprint, files = [choice.path] } = (await fingerprintOf(submission, id)) ?? {};
    for (const path of files) {
      const name =
        path === choice.path
          ? `${id}.ts`
          : `${digest(path).slice(0, 4)}-${baseName(path)
              .replace(/[^\w.-]/g, '_')
              .slice(-60)}`;
      this.tools.output.write(`sources/${folder}/${name}`, submission.sources.get(path) ?? '');
    }
    if (!this.starterFingerprints.has(id))
      this.starterFingerprints.set(id, fingerprintOfText(id, starterOf(id)));
    return fingerprint === (await this.starterFingerprints.get(id)) ? undefined : fingerprint;
  }
}
