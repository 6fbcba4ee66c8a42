import { existsSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UsageError } from '../../harness/usage-error';
import type { Course } from '../course/course';
import { checksOf, pointsOf } from '../course/rubric';
import { digest } from '../files/digest';
import { readUserFile } from '../files/text';
import { starterOf } from '../intake/submission';
import { openZip } from '../intake/zip';
import { filesNeededBy } from '../run/job';
import { Pool } from '../run/pool';
import { TypeChecker } from '../run/type-checker';
import type { ClassOutput } from './class-output';
import type { ClassRecord, StudentRecord } from './class-record';
import { readDownload } from '../lms/download';
import { enrol, type Enrolled } from './enrol';
import { solutionFingerprint } from './fingerprint';
import { diskItem, type Item, zipItem } from '../lms/listing';
import { startProgress } from '../command/progress-bar';
import { directoryOf, readRoster } from '../lms/roster';
import { StudentGrader } from './student-grader';
import { WorkCache } from './work-cache';

export interface ClassOptions {
  out: string;
  roster?: string;
  jobs?: number;
  shard?: [number, number];
}

async function open(path: string, skipped: (string | undefined)[]): Promise<{ root: Item; close(): void }> {
  if (!existsSync(path)) throw new UsageError(`There is no folder or zip ${path}.`);
  if (statSync(path).isDirectory()) {
    return {
      root: diskItem(resolve(path), (child) => skipped.some((each) => each && resolve(each) === child)),
      close: () => undefined,
    };
  }
  if (!/\.zip$/i.test(path)) throw new UsageError(`${path} is neither a folder nor a zip.`);
  const tree = await openZip(path).catch((error: Error) => {
    throw new UsageError(`Cannot read ${path}: ${error.message}.`);
  });
  return { root: zipItem(basename(path), tree.entries), close: () => tree.close() };
}

/** Only a few students are in hand at any moment, so memory does not grow with the class. */
async function gradeAll(
  students: Enrolled[],
  grader: StudentGrader,
  lanes: number,
): Promise<StudentRecord[]> {
  const records: StudentRecord[] = [];
  const progress = startProgress(students.length);
  const queue = [...students.entries()].reverse();
  const work = async (): Promise<void> => {
    for (let next = queue.pop(); next; next = queue.pop()) {
      const [i, { handin, folder, person, late, notes }] = next;
      const verdict = await grader.grade(handin, folder, late);
      records[i] = {
        id: handin.id,
        name: person?.name || handin.name,
        folder,
        team: handin.team,
        rosterRow: person?.row,
        ...verdict,
        notes: [...verdict.notes, ...notes],
      };
      progress.advance();
    }
  };
  try {
    await Promise.all(Array.from({ length: lanes }, work));
    return records;
  } finally {
    queue.length = 0;
    progress.stop();
  }
}

async function describe(course: Course, fingerprint: string): Promise<ClassRecord['course']> {
  const exercises = course.exercises.map(async ({ id, parts }) => ({
    id,
    parts: parts.map(({ number, title }) => `${number}. ${title}`),
    solutionFingerprint: await solutionFingerprint(id),
  }));
  const maxScore = pointsOf(course.exercises.flatMap(checksOf));
  return {
    title: course.title,
    maxScore,
    hasStaffReports: course.feedback !== 'full',
    fingerprint,
    exercises: await Promise.all(exercises),
  };
}

/** Writes each student's files. `ran` is how many students' code had to be run. */
export async function gradeClass(
  path: string,
  course: Course,
  options: ClassOptions,
  { output, earlier }: ClassOutput,
): Promise<{ record: ClassRecord; ran: number }> {
  const { out, shard = [1, 1] } = options;
  const rosterBytes = options.roster === undefined ? undefined : readUserFile(options.roster, 'the roster');
  const roster = rosterBytes && readRoster(rosterBytes, options.roster as string, course.title);
  const cache = new WorkCache(join(out, '.cache'), course);
  const { root, close } = await open(path, [out, options.roster]);
  const [pool, types] = [new Pool(options.jobs), new TypeChecker()];
  try {
    const [exerciseIds, find] = [filesNeededBy(course.exercises), directoryOf(roster)];
    const { platform, handins, strays } = await readDownload(root, {
      exerciseIds,
      isKnownId: (id) => find(id) !== undefined,
    });
    const share = enrol(handins, roster, course.deadline).filter((_, i) => i % shard[1] === shard[0] - 1);
    for (const id of exerciseIds) output.write(`starters/${id}.ts`, starterOf(id));
    const grader = new StudentGrader({ course, output, cache, pool, types });
    // One more than the workers, so that none waits while a report is written.
    const students = await gradeAll(share, grader, pool.size + 1);
    const isNew = new Set(students.map(({ id }) => id));
    const carried = (shard[1] === 1 ? (earlier?.students ?? []) : [])
      .filter(({ id }) => !isNew.has(id))
      .map((student) => ({ ...student, rosterRow: find(student.id)?.row }));
    const record: ClassRecord = {
      formatVersion: 1,
      course: await describe(course, cache.courseKey),
      platform,
      downloadFingerprint: digest(handins.map(({ id, submittedAt }) => [id, submittedAt])),
      shard,
      strays,
      roster: rosterBytes?.toString('base64'),
      students: [...students, ...carried].sort((a, b) => (a.id < b.id ? -1 : 1)),
    };
    return { record, ran: grader.ran };
  } finally {
    pool.close();
    types.close();
    close();
  }
}
