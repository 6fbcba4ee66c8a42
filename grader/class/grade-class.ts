/** From a download and a roster to the record of what each student handed in, and how it fared. */
import { join } from 'node:path';
import type { Course } from '../course/course';
import { checksOf, filesNeededBy, pointsOf } from '../course/rubric';
import { digest } from '../files/digest';
import type { Output } from '../files/output';
import { starterOf } from '../intake/submission';
import { startProgress } from '../report/progress-bar';
import { Pool } from '../run/pool';
import { TypeChecker } from '../run/type-checker';
import { checkShardFits, earlierStudents, isSameStudent } from './carry-over';
import type { Batch, ClassOutput } from './class-output';
import { byId, folderNames, type ClassRecord, type StudentRecord } from './class-record';
import { solutionFingerprint } from './fingerprint';
import { looksLikeCanvasGroup, type Identity } from './identify';
import { readClass, type ClassFiles } from './read-class';
import { gradedLast, StudentGrader } from './student-grader';
import { workOf } from './team-work';
import type { Team } from './teams';
import { WorkCache } from './work-cache';

export interface ClassOptions extends ClassFiles {
  column?: string;
  jobs?: number;
  shard?: [number, number];
}

interface Context {
  grader: StudentGrader;
  output: Output;
  exerciseIds: string[];
  folders: Map<Identity, string>;
  /** Whether anything in the class says when work came. */
  hasTimes: boolean;
  courseFingerprint: string;
}

async function gradeTeam(team: Team, context: Context): Promise<StudentRecord[]> {
  const { grader, output, exerciseIds, folders, hasTimes, courseFingerprint } = context;
  const { submission, handins, notes, doubts } = await workOf(team, exerciseIds);
  const outcome = submission && (await grader.grade(submission, folders.get(team.members[0]) as string));
  const graded = outcome instanceof Error ? undefined : outcome;
  const broken =
    graded?.results.exercises.filter(({ checks }) =>
      checks.some(({ status }) => status === 'not-compiled'),
    ) ?? [];
  const people = team.members.flatMap(({ person }) => person ?? []);
  const inDownload = handins.flatMap(({ time }) => time || []);
  const marks = handins.flatMap(({ isMarkedLate }) => isMarkedLate ?? []);
  const facts = {
    times: hasTimes
      ? [...new Set(inDownload.length > 0 ? inDownload : people.flatMap(({ submitted }) => submitted || []))]
      : undefined,
    dues: [...new Set(people.flatMap(({ dues = [] }) => dues))],
    isMarkedLate: marks.length > 0 ? marks.every(Boolean) : undefined,
    notes: [...notes, ...broken.map(({ id }) => `${id} does not compile.`)],
    doubts: outcome instanceof Error ? [`The grader failed. ${outcome.message}`] : doubts,
    isGraderFault: outcome instanceof Error || undefined,
    courseFingerprint,
  };
  return team.members.map((member) => {
    const { submitter, person, doubt } = member;
    const folder = folders.get(member) as string;
    output.fill(
      `sources/${folder}`,
      new Map(graded?.sources.map(([name, path]) => [name, submission?.sources.get(path) ?? ''])),
    );
    return {
      id: submitter.id,
      name: person?.name || submitter.name,
      folder,
      team: team.name,
      rosterRow: person?.row,
      score: null,
      exercises: graded?.exercises,
      notes: [],
      facts: { submitter, ...facts, identityDoubt: doubt },
    };
  });
}

/** Only a few teams are in hand at any moment, so memory does not grow with the class. */
async function gradeAll(teams: Team[], context: Context, lanes: number): Promise<StudentRecord[]> {
  const records: StudentRecord[][] = [];
  const progress = startProgress(teams.length);
  const queue = [...teams.entries()].reverse();
  const work = async (): Promise<void> => {
    for (let next = queue.pop(); next; next = queue.pop()) {
      records[next[0]] = await gradeTeam(next[1], context);
      progress.advance();
    }
  };
  try {
    await Promise.all(Array.from({ length: lanes }, work));
    return records.flat().sort(byId);
  } finally {
    queue.length = 0;
    progress.stop();
  }
}

async function describe(course: Course, fingerprint: string): Promise<ClassRecord['course']> {
  const exercises = course.exercises.map(async ({ id, parts, due }) => ({
    id,
    parts: parts.map(({ number, title }) => `${number}. ${title}`),
    solutionFingerprint: await solutionFingerprint(id),
    due,
  }));
  return {
    title: course.title,
    maxScore: pointsOf(course.exercises.flatMap(checksOf)),
    hasStaffReports: course.feedback !== 'full',
    feedback: course.feedback,
    fingerprint,
    exercises: await Promise.all(exercises),
    deadline: course.deadline,
  };
}

/** Nobody is given the folder of a student whose earlier result is kept. */
function foldersFor(members: Identity[], before: StudentRecord[]): Map<Identity, string> {
  const present = members.map(({ submitter, person }) => ({ id: submitter.id, rosterRow: person?.row }));
  const kept = before.filter((student) => !present.some((each) => isSameStudent(each, student)));
  const names = folderNames(
    present.map(({ id }) => id),
    kept.map(({ folder }) => folder),
  );
  return new Map(members.map((member, i) => [member, names[i]]));
}

function absenceDoubt(members: Identity[]): string | undefined {
  const group = members.find(looksLikeCanvasGroup);
  return (
    group &&
    `Nothing came under their name, but they may be in a group such as "${group.submitter.name}". Name the groups with --teams.`
  );
}

/** `ran` is how many submissions had to be run. */
export async function gradeClass(
  path: string,
  course: Course,
  options: ClassOptions,
  { output, earlier }: ClassOutput,
): Promise<Batch & { ran: number }> {
  const { out, column, shard = [1, 1] } = options;
  checkShardFits(earlier, shard, out);
  const cache = new WorkCache(join(out, '.cache'), course);
  const described = await describe(course, cache.courseKey);
  const exerciseIds = filesNeededBy(course.exercises);
  const { platform, handins, strays, teams, roster, rosterBytes, notices, close } = await readClass(
    path,
    exerciseIds,
    { ...described, column },
    options,
  );
  const [pool, types] = [new Pool(options.jobs), new TypeChecker()];
  try {
    const members = teams.flatMap((team) => team.members);
    const record: ClassRecord = {
      formatVersion: 1,
      course: described,
      platform,
      downloadFingerprint: digest(
        teams.map((team) => [
          team.members.map(({ submitter }) => submitter.id),
          team.handins.map(({ time }) => time),
        ]),
      ),
      shard,
      strays,
      roster: rosterBytes?.toString('base64'),
      column,
      notices,
      absenceDoubt: absenceDoubt(members),
      students: [],
    };
    for (const id of exerciseIds) output.write(`starters/${id}.ts`, starterOf(id));
    const context: Context = {
      grader: new StudentGrader({ course, cache, pool, types }),
      output,
      exerciseIds,
      folders: foldersFor(members, shard[1] === 1 ? earlierStudents(earlier, record) : []),
      hasTimes:
        handins.some(({ time }) => time !== undefined) ||
        !!roster?.people.some(({ submitted }) => submitted !== undefined),
      courseFingerprint: cache.courseKey,
    };
    const share = teams.filter((_, i) => i % shard[1] === shard[0] - 1);
    // One more than the workers, so that none waits while a submission is read.
    record.students = await gradeAll(share, context, pool.size + 1);
    const labels = new Map(
      share.flatMap((team) =>
        team.members.map((member) => [context.folders.get(member), context.folders.get(team.members[0])]),
      ),
    );
    return {
      record,
      ran: context.grader.ran,
      storedFor({ folder }) {
        const graded = labels.has(folder) ? gradedLast(cache, labels.get(folder) as string) : undefined;
        return graded && { results: graded.results, feedback: course.feedback };
      },
    };
  } finally {
    pool.close();
    types.close();
    close();
  }
}
