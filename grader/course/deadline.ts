import { DateTime, IANAZone } from 'luxon';
import { UsageError } from '../../harness/usage-error';
import { idKey } from './id-key';

export interface Deadline {
  /** For the exercises that have no due time of their own. */
  due?: string;
  timeZone: string;
  graceMinutes?: number;
  percentPerDay?: number;
  maxDays?: number;
  extensions?: Record<string, string>;
}

export interface Lateness {
  /** Days begun since the due time. */
  days: number;
  percent: number;
}

/** The time that a student, or anyone in their team, was given beyond the course's due times. */
export interface Leeway {
  /** Due times of their own, in milliseconds since 1970. The latest of all due times counts. */
  dues: number[];
  slipDays?: number;
}

/** 23:59 means that 23:59:59 is still on time. */
export function lastMoment(time: string, zone: string): number {
  return DateTime.fromISO(time.replace(' ', 'T'), { zone })
    .endOf(time.length > 16 ? 'second' : 'minute')
    .toMillis();
}

/** `dues` are the exercises' own due times, by id. */
export function checkDeadline(
  deadline: Deadline | undefined,
  dues: Record<string, string | undefined>,
): void {
  const own = Object.entries(dues).map(([id, time]) => [`exercises.${id}.due`, time]);
  if (!deadline) {
    const [path] = own.find(([, time]) => time !== undefined) ?? [];
    if (path) throw new UsageError(`${path} needs a "deadline" that gives the timeZone.`);
    return;
  }
  const { due, timeZone, extensions = {} } = deadline;
  if (!IANAZone.isValidZone(timeZone)) {
    throw new UsageError(
      `deadline.timeZone must be an IANA name such as "Europe/Rome", but is "${timeZone}".`,
    );
  }
  if (due === undefined && own.some(([, time]) => time === undefined))
    throw new UsageError('deadline needs the key "due", unless every exercise has a "due" of its own.');
  const extended = Object.entries(extensions).map(([id, time]) => [`deadline.extensions.${id}`, time]);
  for (const [path, time] of [['deadline.due', due], ...extended, ...own]) {
    if (time !== undefined && Number.isNaN(lastMoment(time, timeZone)))
      throw new UsageError(`${path} is "${time}", which the calendar does not have.`);
  }
}

export const hasPenalty = ({ percentPerDay = 0, maxDays }: Deadline): boolean =>
  percentPerDay > 0 || maxDays !== undefined;

/** The course's extensions for any of these ids. */
export function extensionsFor({ extensions = {}, timeZone }: Deadline, ids: string[]): number[] {
  return Object.entries(extensions).flatMap(([id, time]) =>
    ids.map(idKey).includes(idKey(id)) ? lastMoment(time, timeZone) : [],
  );
}

/** Undefined for work that is on time. `ownDue` is the exercise's due time, if it has one. */
export function latenessOf(
  deadline: Deadline,
  submittedAt: number,
  { dues, slipDays = 0 }: Leeway,
  ownDue?: string,
): Lateness | undefined {
  const { timeZone: zone, graceMinutes = 0, percentPerDay = 0, maxDays = Infinity } = deadline;
  const courseDue = ownDue ?? deadline.due;
  if (courseDue === undefined) return undefined;
  const latest = Math.max(lastMoment(courseDue, zone), ...dues);
  const due = DateTime.fromMillis(latest, { zone }).plus({ days: slipDays });
  if (submittedAt <= due.plus({ minutes: graceMinutes }).toMillis()) return undefined;
  // Days of the calendar, so a night on which the clocks change is still one day.
  const days = Math.ceil(DateTime.fromMillis(submittedAt, { zone }).diff(due, 'days').days);
  return { days, percent: days > maxDays ? 100 : Math.min(100, days * percentPerDay) };
}
