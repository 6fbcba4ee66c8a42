import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { NO_PAINT } from '../../harness/explain/plain-text';
import type { Course } from '../course/course';
import { extensionsFor, type Lateness, latenessOf } from '../course/deadline';
import { merged } from '../files/file-map';
import { asJson, writeAtomically } from '../files/write';
import { Unreadable } from '../intake/entry';
import { say } from '../report/say';
import { terminalReport } from '../report/terminal';
import type { Results } from '../score/results';
import { listChecks, summaryText } from './check-text';
import { bundledCourse, gradeUpload } from './entry';
import { maxScoreOf, type Platform, SECRET, template } from './platform';

const [UNIX, EXECUTABLE] = [3, (0o100755 << 16) >>> 0];

/** Gradescope states no limit. This is far more than anyone reads. */
const TEXT_BYTES = 500_000;

/** Gradescope would render HTML by default, so every text is marked as plain. */
const PLAIN_TEXT = { output_format: 'text', test_output_format: 'text', test_name_format: 'text' };

export function gradescopeResult(results: Results): object {
  return {
    score: results.score,
    execution_time: Math.round(results.run.seconds),
    output: summaryText(results),
    ...PLAIN_TEXT,
    visibility: 'visible',
    stdout_visibility: 'hidden',
    tests: listChecks(results, TEXT_BYTES).map(({ exercise, name, status, score, maxScore, text, id }) => ({
      name,
      number: `${results.exercises.indexOf(exercise) + 1}.${exercise.checks.findIndex((check) => check.id === id) + 1}`,
      status: status === 'passed' ? 'passed' : 'failed',
      score,
      max_score: maxScore,
      output: text,
    })),
  };
}

interface Metadata {
  created_at: string;
  users?: { sid?: string | null; email?: string; assignment?: { due_date?: string } }[];
  assignment?: { due_date?: string };
}

/** By when the work was handed in, never by the clock: a regrade runs later. A team gets its latest due time. */
function latenessIn(metadataPath: string, { deadline, exercises }: Course): (Lateness | undefined)[] {
  if (!deadline) return [];
  const {
    created_at: createdAt,
    users = [],
    assignment,
  } = JSON.parse(readFileSync(metadataPath, 'utf8')) as Metadata;
  const submittedAt = Date.parse(createdAt);
  if (Number.isNaN(submittedAt)) throw new Error(`${metadataPath} has no created_at`);
  // A due time that differs from the assignment's is an extension that was granted on Gradescope.
  const granted = users
    .map((user) => Date.parse(user.assignment?.due_date ?? ''))
    .filter((due) => due && due !== Date.parse(assignment?.due_date ?? ''));
  const ids = users.flatMap(({ sid, email }) => [String(sid ?? ''), email ?? '']);
  const dues = [...granted, ...extensionsFor(deadline, ids)];
  return exercises.map(({ due }) => latenessOf(deadline, submittedAt, { dues }, due));
}

export const gradescope: Platform = {
  format: { file: 'gradescope.json', render: (results) => asJson(gradescopeResult(results)) },

  async bundle({ course, kitAndCourse }) {
    const files = merged(
      [template('setup.sh', 'gradescope-setup.sh'), template('run_autograder', 'gradescope-run')],
      await kitAndCourse(),
    );
    const entries = [...files].map(([name, content]) => [name, Buffer.from(content)] as const);
    return {
      files: new Map([
        ['autograder.zip', zipSync(Object.fromEntries(entries), { os: UNIX, attrs: EXECUTABLE })],
      ]),
      advice: `Upload autograder.zip to a programming assignment worth ${maxScoreOf(course)} points. ${SECRET}`,
    };
  },

  async grade(root) {
    const course = bundledCourse();
    const graded = await gradeUpload(
      join(root, 'submission'),
      course,
      latenessIn(join(root, 'submission_metadata.json'), course),
    );
    // Only staff see what is printed.
    if (!(graded instanceof Unreadable)) say(terminalReport(graded.full, NO_PAINT));
    // Gradescope has no way to say "not graded", so the student is told to try again.
    const result =
      graded instanceof Unreadable
        ? { score: 0, output: `${graded.message} Nothing was graded: please submit again.`, ...PLAIN_TEXT }
        : gradescopeResult(graded.shown);
    writeAtomically(join(root, 'results', 'results.json'), asJson(result));
  },
};
