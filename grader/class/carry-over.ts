/** Keeps what an earlier run into the same output found, for the students who are not in this one. */
import { UsageError } from '../../harness/usage-error';
import { idKey } from '../course/id-key';
import {
  byId,
  type ClassRecord,
  type ExerciseSummary,
  factsOf,
  rosterOf,
  type StudentRecord,
} from './class-record';
import { Identifier } from './identify';

const textsOf = ({ exercises = [] }: StudentRecord): string =>
  exercises.map(({ textDigest }) => textDigest).join('');

/** The earlier students, matched anew, because a late add moves the roster's rows. */
export function earlierStudents(earlier: ClassRecord | undefined, now: ClassRecord): StudentRecord[] {
  if (!earlier) return [];
  const roster = rosterOf(now);
  const all = earlier.students.map((student) => factsOf(student, earlier));
  const identifier = new Identifier(
    roster,
    all.map(({ submitter }) => submitter),
  );
  return earlier.students.map((student, i) => {
    const { person, doubt } = all[i].identityDoubt
      ? { person: undefined, doubt: all[i].identityDoubt }
      : identifier.identify(all[i].submitter);
    const times = all[i].times?.length || !person?.submitted ? all[i].times : [person.submitted];
    const dues = [...new Set([...(all[i].dues ?? []), ...(person?.dues ?? [])])];
    return {
      ...student,
      name: person?.name || student.name,
      rosterRow: person?.row,
      facts: { ...all[i], times, dues, identityDoubt: doubt },
    };
  });
}

export const isSameStudent = (
  a: Pick<StudentRecord, 'id' | 'rosterRow'>,
  b: Pick<StudentRecord, 'id' | 'rosterRow'>,
): boolean =>
  a.rosterRow !== undefined && b.rosterRow !== undefined
    ? a.rosterRow === b.rosterRow
    : idKey(a.id) === idKey(b.id);

/** One shard's record has no room for anyone else. */
export function checkShardFits(
  earlier: ClassRecord | undefined,
  shard: ClassRecord['shard'],
  out: string,
): void {
  if (
    earlier &&
    shard[1] > 1 &&
    String(earlier.shard) !== String(shard) &&
    (earlier.shard[1] === 1 || earlier.shard[1] === shard[1])
  )
    throw new UsageError(
      `${out} holds other results, which shard ${shard.join('/')} would replace. Give each shard an --out of its own.`,
    );
}

/** With each exercise's earlier versions, if this is a new submission and not the old one graded again. */
function withVersions(
  student: StudentRecord,
  before: StudentRecord,
  earlier: ClassRecord,
  now: ClassRecord,
): StudentRecord {
  const isNew =
    textsOf(student) !== textsOf(before) && String(student.facts?.times) !== String(before.facts?.times);
  const exercises = student.exercises?.map((summary, e): ExerciseSummary => {
    const old =
      before.exercises?.[earlier.course.exercises.findIndex(({ id }) => id === now.course.exercises[e].id)];
    const times = before.facts?.times;
    const last =
      old?.textDigest && isNew && times ? [{ textDigest: old.textDigest, score: old.score, times }] : [];
    const versions = [...(old?.versions ?? []), ...last];
    return versions.length > 0 ? { ...summary, versions } : summary;
  });
  return { ...student, exercises };
}

function fromOtherCourse(student: StudentRecord, { course }: ClassRecord): StudentRecord {
  if (!student.facts || !student.exercises) return student;
  const had = student.score === null ? '' : `, and had ${student.score} of ${course.maxScore}`;
  const doubt = `Not in this download. It was graded here for "${course.title}" with other exercises or points${had}.`;
  return {
    ...student,
    exercises: undefined,
    facts: { ...student.facts, doubts: [doubt], isFromOtherCourse: true },
  };
}

/** `now`, with the earlier students that it lacks. `dropped` are the folders that nobody has any more. */
export function carryOver(
  earlier: ClassRecord | undefined,
  now: ClassRecord,
): { record: ClassRecord; carried: number; dropped: string[] } {
  if (!earlier) return { record: now, carried: 0, dropped: [] };
  const before = earlierStudents(earlier, now);
  const rubricOf = ({ course }: ClassRecord): string =>
    JSON.stringify([course.title, course.maxScore, course.exercises.map(({ id, parts }) => [id, parts])]);
  const students = now.students.map((student) => {
    const own = before.find((each) => isSameStudent(each, student));
    return own ? withVersions(student, own, earlier, now) : student;
  });
  // A folder that matched nobody, and has since been given the right name, is not a second student.
  const newcomers = new Set(
    students.filter((student) => !before.some((each) => isSameStudent(each, student))).map(textsOf),
  );
  const wasRenamed = (student: StudentRecord): boolean =>
    now.roster !== undefined &&
    student.rosterRow === undefined &&
    textsOf(student) !== '' &&
    newcomers.has(textsOf(student));
  const carried = (now.shard[1] > 1 ? [] : before)
    .filter((student) => !students.some((each) => isSameStudent(each, student)) && !wasRenamed(student))
    .map((student) => (rubricOf(earlier) === rubricOf(now) ? student : fromOtherCourse(student, earlier)));
  const all = [...students, ...carried].sort(byId);
  const folders = new Set(all.map(({ folder }) => folder.toLowerCase()));
  return {
    record: { ...now, students: all },
    carried: carried.length,
    dropped: before.map(({ folder }) => folder).filter((folder) => !folders.has(folder.toLowerCase())),
  };
}
