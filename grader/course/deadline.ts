import { DateTime, IANAZone } from 'luxon';
import { UsageError } from '../../harness/usage-error';

export interface Deadline {
  due: string;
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

/** 23:59 means that 23:59:59 is still on time. */
function lastMoment(time: string, zone: string): DateTime {
  return DateTime.fromISO(time.replace(' ', 'T'), { zone }).endOf(time.length > 16 ? 'second' : 'minute');
}

export function checkDeadline({ due, timeZone, extensions = {} }: Deadline): void {
  if (!IANAZone.isValidZone(timeZone)) {
    throw new UsageError(
      `deadline.timeZone must be an IANA name such as "Europe/Rome", but is "${timeZone}".`,
    );
  }
  for (const [path, time] of [
    ['due', due],
    ...Object.entries(extensions).map(([id, each]) => [`extensions.${id}`, each]),
  ]) {
    if (!lastMoment(time, timeZone).isValid)
      throw new UsageError(`deadline.${path} is "${time}", which the calendar does not have.`);
  }
}

/**
 * Undefined for work that is on time. `ids` are all that the student is known by, and `platformDue` is a
 * due time of their own that the platform reported. The latest of all due times counts.
 */
export function latenessOf(
  deadline: Deadline,
  submittedAt: number,
  ids: string[],
  platformDue = 0,
): Lateness | undefined {
  const {
    timeZone: zone,
    extensions = {},
    graceMinutes = 0,
    percentPerDay = 0,
    maxDays = Infinity,
  } = deadline;
  const known = ids.map((id) => id.toLowerCase());
  const times = [
    deadline.due,
    ...Object.entries(extensions).flatMap(([id, time]) => (known.includes(id.toLowerCase()) ? time : [])),
  ];
  const due = DateTime.fromMillis(
    Math.max(platformDue, ...times.map((time) => lastMoment(time, zone).toMillis())),
    { zone },
  );
  if (submittedAt <= due.plus({ minutes: graceMinutes }).toMillis()) return undefined;
  // Days of the calendar, so a night on which the clocks change is still one day.
  const days = Math.ceil(DateTime.fromMillis(submittedAt, { zone }).diff(due, 'days').days);
  return { days, percent: days > maxDays ? 100 : Math.min(100, days * percentPerDay) };
}
