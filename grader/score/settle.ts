/** From the graded score to the final one, step by step. Nothing here grades anything. */
import { counted } from '../../harness/referee/counted';
import type { Lateness } from '../course/deadline';
import { total } from '../course/rubric';
import type { Results, Step } from './results';

export interface Settlement {
  score: number;
  /** Of the submission as a whole. */
  late?: Results['late'];
  /** The points that lateness cost. */
  penalty: number;
  /** By exercise, if they were not all equally late. */
  lateByExercise?: (Lateness | undefined)[];
  /** Absent where `late` tells it all. */
  steps?: Step[];
}

/** What staff decided. */
export interface Changes {
  /** Why the due time is not the course's. */
  leeway?: string[];
  points?: number;
  score?: number;
  isExcused?: boolean;
  comment?: string;
}

export const afterPenalty = (score: number, late?: Lateness): number =>
  Math.round(score * (100 - (late?.percent ?? 0))) / 100;

export const lateText = ({ days, percent }: Lateness, points: number): string =>
  `${counted(days, 'day')} late: ${percent}% of ${points} points is taken off.`;

function lateSteps(
  exercises: { id: string; score: number }[],
  lates: (Lateness | undefined)[],
): Settlement & { steps: Step[] } {
  const graded = total(exercises.map(({ score }) => score));
  const [first] = lates;
  if (lates.every((late) => late?.days === first?.days)) {
    const score = afterPenalty(graded, first);
    return {
      score,
      penalty: total([graded, -score]),
      late: first && { ...first, scoreBefore: graded },
      steps: first ? [{ text: lateText(first, graded), score }] : [],
    };
  }
  let score = graded;
  const steps = exercises.flatMap(({ id, score: own }, e) => {
    const late = lates[e];
    score = total([score, -own, afterPenalty(own, late)]);
    return late ? { text: `${id} is ${lateText(late, own)}`, score } : [];
  });
  const days = Math.max(...lates.map((late) => late?.days ?? 0));
  const percent = graded && Math.round((10_000 * (graded - score)) / graded) / 100;
  return {
    score,
    penalty: total([graded, -score]),
    late: { days, percent, scoreBefore: graded },
    lateByExercise: lates,
    steps,
  };
}

/** `lates` has an item for each exercise. With no exercises, nothing was graded and only staff can give a score. */
export function settle(
  exercises: { id: string; score: number }[],
  lates: (Lateness | undefined)[],
  { leeway = [], points, score: replacement, isExcused, comment }: Changes = {},
): Settlement {
  const graded = total(exercises.map(({ score }) => score));
  const { steps: penalties, ...settled } = lateSteps(exercises, lates);
  const byStaff: Step[] = [];
  if (points) {
    settled.score = Math.max(0, total([settled.score, points]));
    byStaff.push({
      text: `Staff ${points > 0 ? 'added' : 'took off'} ${counted(Math.abs(points), 'point')}.`,
      score: settled.score,
    });
  }
  if (replacement !== undefined)
    byStaff.push({ text: 'Staff set the score.', score: (settled.score = replacement) });
  if (isExcused) byStaff.push({ text: 'Excused: this work does not count.' });
  if (comment) byStaff.push({ text: `Comment from staff: ${comment}` });
  if (leeway.length + byStaff.length === 0 && !settled.lateByExercise) return settled;
  const start = exercises.length > 0 ? [{ text: 'Graded.', score: graded }] : [];
  return { ...settled, steps: [...start, ...leeway.map((text) => ({ text })), ...penalties, ...byStaff] };
}

/** The record with this settlement in place of any earlier one. */
export function withSettlement(
  results: Results,
  { score, late, lateByExercise, steps }: Settlement,
  pending?: string[],
): Results {
  const { schemaVersion, course, feedback, maxScore, notes, run } = results;
  const exercises = results.exercises.map((exercise, e) => ({ ...exercise, late: lateByExercise?.[e] }));
  return { schemaVersion, course, feedback, score, maxScore, late, steps, pending, notes, exercises, run };
}
