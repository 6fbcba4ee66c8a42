/** What an instructor wants to know about a class as a whole. */
import type { ClassRecord, ExerciseSummary, StudentRecord } from './class-record';

export interface Likeness {
  exercise: string;
  isSolution: boolean;
  students: StudentRecord[];
}

/** Groups with the same code. One team alone is no group, unless its code is our solution. */
export function likenesses({ course, students }: ClassRecord): Likeness[] {
  return course.exercises.flatMap(({ id, solutionFingerprint }, e) => {
    const groups = new Map<string, StudentRecord[]>();
    for (const student of students) {
      const fingerprint = student.exercises?.[e].fingerprint;
      if (fingerprint)
        groups
          .set(fingerprint, groups.get(fingerprint) ?? [])
          .get(fingerprint)
          ?.push(student);
    }
    return [...groups]
      .map(([fingerprint, group]) => ({
        exercise: id,
        isSolution: fingerprint === solutionFingerprint,
        students: group,
      }))
      .filter(
        ({ isSolution, students: group }) =>
          isSolution || new Set(group.map(({ team, id: own }) => team ?? own)).size > 1,
      );
  });
}

export type CommonCause = ExerciseSummary['causes'][number] & { exercise: string; count: number };

/** By how many students had each, most first. */
export function commonCauses({ course, students }: ClassRecord): CommonCause[] {
  const counted = new Map<string, CommonCause>();
  for (const { exercises = [] } of students) {
    exercises.forEach(({ causes }, e) => {
      const exercise = course.exercises[e].id;
      const once = new Map(causes.map((cause) => [`${exercise} ${cause.kind} ${cause.id}`, cause]));
      for (const [key, cause] of once)
        counted.set(key, { ...cause, exercise, count: (counted.get(key)?.count ?? 0) + 1 });
    });
  }
  return [...counted.values()].sort((a, b) => b.count - a.count);
}
