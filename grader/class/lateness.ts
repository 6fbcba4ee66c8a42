/** How late a student's work is, or why that is for a person to say. */
import { DateTime } from 'luxon';
import { counted } from '../../harness/referee/counted';
import {
  type Deadline,
  hasPenalty,
  lastMoment,
  type Lateness,
  latenessOf,
  type Leeway,
} from '../course/deadline';
import { readTime } from '../lms/timestamp';
import { afterPenalty } from '../score/settle';
import type { Adjustment } from './adjustments';
import type { ClassRecord, ExerciseSummary, Facts } from './class-record';

export interface Timing {
  /** By exercise. */
  lates: (Lateness | undefined)[];
  /** For the student: why their due time is not the course's. */
  leeway: string[];
  notes: string[];
  doubts: string[];
}

const SETTLE = 'Give submitted_at or score in --adjustments.';
const NO_TIMES = 'Neither the download nor the roster says when it came, so no late penalty was applied.';

/** The first and the last moment that these can mean, or else why they cannot be used. */
function spanOf(times: string[], zone: string): [number, number] | string {
  if (times.length === 0) return 'The time of submission is missing.';
  const moments: number[] = [];
  for (const text of times) {
    const time = readTime(text, zone);
    if (!time) return `The time "${text}" could not be read.`;
    if (time.isTwoDays) return `The time "${text}" could mean two different days.`;
    moments.push(time.earliest, time.latest);
  }
  return [Math.min(...moments), Math.max(...moments)];
}

/** A due time that is given to the minute lasts to that minute's end, as the course's own does. */
function dueMoment(text: string, zone: string): number | undefined {
  const time = readTime(text, zone);
  if (!time || time.isTwoDays) return undefined;
  return DateTime.fromMillis(time.latest)
    .endOf(/\d:\d\d:\d\d/.test(text) ? 'second' : 'minute')
    .toMillis();
}

function leewayText(
  { dues, slipDays }: Leeway,
  { course }: ClassRecord,
  { due, timeZone: zone }: Deadline,
): string[] {
  const first = Math.min(...course.exercises.map((exercise) => lastMoment(exercise.due ?? due ?? '', zone)));
  const own = Math.max(...dues);
  return [
    ...(own > first
      ? [`Extended to ${DateTime.fromMillis(own, { zone }).toFormat('yyyy-MM-dd HH:mm')}.`]
      : []),
    ...(slipDays ? [`${counted(slipDays, 'slip day')} used.`] : []),
  ];
}

/** A second batch can hold an attempt that is older than the one that was graded before. */
export function supersededDoubt({ times = [] }: Facts, exercises: ExerciseSummary[]): string[] {
  const own = spanOf(times, 'UTC');
  const newer = exercises
    .flatMap(({ textDigest, versions = [] }) =>
      versions.filter((version) => version.textDigest !== textDigest),
    )
    .find((version) => {
      const other = spanOf(version.times, 'UTC');
      return typeof own !== 'string' && typeof other !== 'string' && other[0] > own[1];
    });
  return newer
    ? [
        `An earlier run graded a newer submission, of ${newer.times[0]}. Grade that again, or give a score in --adjustments.`,
      ]
    : [];
}

/** `adjustments` and `extensions` are those of the student's whole team. */
export function timingOf(
  facts: Facts,
  exercises: ExerciseSummary[],
  record: ClassRecord,
  adjustments: Adjustment[],
  extensions: string[],
): Timing {
  const { deadline } = record.course;
  const timing: Timing = {
    lates: exercises.map(() => facts.recordedLate ?? undefined),
    leeway: [],
    notes: [],
    doubts: [],
  };
  const given = adjustments.flatMap(({ submittedAt }) => submittedAt ?? []);
  const times = given.length > 0 ? given : facts.times;
  if (facts.recordedLate && adjustments.some(({ due, slipDays }) => due ?? slipDays))
    timing.doubts.push(
      'It was graded by a release that kept no time, so its due time cannot be moved. Grade it again.',
    );
  if (facts.recordedLate !== undefined && !(deadline && times)) return timing;
  if (!deadline) return { ...timing, notes: facts.isMarkedLate ? ['Canvas marks it late.'] : [] };

  const zone = deadline.timeZone;
  const written = [...extensions, ...(facts.dues ?? []), ...adjustments.flatMap(({ due }) => due ?? [])];
  const slips = new Map<string, number>();
  for (const { id, slipDays = 0 } of adjustments) slips.set(id, (slips.get(id) ?? 0) + slipDays);
  const leeway = {
    dues: written.flatMap((text) => dueMoment(text, zone) ?? []),
    slipDays: Math.max(0, ...slips.values()),
  };
  timing.leeway = leewayText(leeway, record, deadline);
  const unsure = (why: string, remedy = SETTLE): Timing =>
    hasPenalty(deadline) ? { ...timing, doubts: [`${why} ${remedy}`] } : { ...timing, notes: [why] };

  if (!times?.length && facts.isMarkedLate !== undefined)
    return facts.isMarkedLate ? unsure('Canvas marks it late, but does not say by how much.') : timing;
  if (!times) return { ...timing, notes: [NO_TIMES] };
  const span = spanOf(times, zone);
  if (typeof span === 'string') return unsure(span);

  const lates: Timing['lates'] = [];
  for (const [e, { score, textDigest, versions = [] }] of exercises.entries()) {
    const { id, due } = record.course.exercises[e];
    const lateAt = (moment: number): Lateness | undefined => latenessOf(deadline, moment, leeway, due);
    const earlier = versions.flatMap((version) => {
      const own = spanOf(version.times, zone);
      return typeof own === 'string' ? [] : { ...version, moment: own[1] };
    });
    // What is handed in again unchanged, along with a later week's work, is no later than it was.
    const since = Math.min(
      ...earlier
        .filter((each) => due !== undefined && each.textDigest === textDigest)
        .map(({ moment }) => moment),
    );
    const [best, worst] = span.map((moment) => lateAt(Math.min(moment, since)));
    if (afterPenalty(score, best) !== afterPenalty(score, worst))
      return unsure(`"${times.join('" and "')}" leaves it open how late it is.`);
    const before = Math.max(
      ...earlier
        .filter((each) => each.textDigest !== textDigest)
        .map((each) => afterPenalty(each.score, lateAt(each.moment))),
    );
    if (before > afterPenalty(score, worst) && (worst || textDigest === undefined))
      timing.doubts.push(
        `An earlier ${id} counted ${before}, and this later one would count ${afterPenalty(score, worst)}. Give a score in --adjustments.`,
      );
    lates.push(due !== undefined && score === 0 ? undefined : worst);
  }
  const unread = written.find((text) => dueMoment(text, zone) === undefined);
  if (unread !== undefined && lates.some(Boolean))
    return unsure(
      `The due time "${unread}" could not be read.`,
      'Give a score in --adjustments, or mend the roster.',
    );
  const isTooLate = lates.some((late) => late?.percent === 100);
  return { ...timing, lates, notes: isTooLate ? ['Work came so late that it earns nothing.'] : [] };
}
