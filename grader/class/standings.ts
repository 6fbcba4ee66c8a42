/** Everyone's final score, worked out from the class's record alone. */
import { idOf, type Roster } from '../lms/roster';
import { settle, type Settlement } from '../score/settle';
import type { Adjustment } from './adjustments';
import { type ClassRecord, factsOf, NOT_ON_ROSTER, rosterOf, type StudentRecord } from './class-record';
import { Directory } from './directory';
import { teamKey } from './identify';
import { supersededDoubt, timingOf } from './lateness';

/** A line of the gradebook. */
export interface Standing {
  id: string;
  name: string;
  rosterRow?: number;
  /** Absent for someone on the roster who handed in nothing. */
  student?: StudentRecord;
  status: 'graded' | 'needs a person' | 'no submission' | 'excused';
  /** Null unless the status is `graded`. */
  score: number | null;
  settlement: Settlement;
  /** Why it needs a person comes first. */
  notes: string[];
  comment?: string;
}

export interface Standings {
  /** With each student's final score in it. */
  record: ClassRecord;
  roster?: Roster;
  standings: Standing[];
  /** Extensions and adjustments that could not be used. */
  notices: string[];
}

/** Someone that an extension or an adjustment can be for. */
interface Line extends Pick<Standing, 'id' | 'name' | 'rosterRow' | 'student'> {
  ids: string[];
  adjustments: Adjustment[];
  extensions: string[];
  doubts: string[];
}

function linesOf(record: ClassRecord, roster?: Roster): Line[] {
  const people = new Map(roster?.people.map((person) => [person.row, person]));
  const rows = new Set(record.students.map(({ rosterRow }) => rosterRow));
  const blank = (): Pick<Line, 'adjustments' | 'extensions' | 'doubts'> => ({
    adjustments: [],
    extensions: [],
    doubts: [],
  });
  return [
    ...record.students.map((student) => {
      const { id, name, rosterRow } = student;
      const ids = [id, student.facts?.submitter.email ?? '', ...(people.get(rosterRow ?? -1)?.ids ?? [])];
      return { id, name, rosterRow, student, ids, ...blank() };
    }),
    ...[...people.values()]
      .filter(({ row }) => !rows.has(row))
      .map((person) => ({
        id: idOf(person),
        name: person.name,
        rosterRow: person.row,
        ids: ['', '', ...person.ids],
        ...blank(),
      })),
  ];
}

/** Gives each entry to its student, or to the members of its team. Returns what to report of the others. */
function distribute<T extends { id: string }>(
  what: string,
  entries: T[],
  lines: Line[],
  give: (line: Line, entry: T) => void,
): string[] {
  const find = new Directory(lines).finderFor(entries.map(({ id }) => id));
  return entries.flatMap((entry) => {
    const { found, candidates } = find(entry.id);
    const team = lines.filter(
      ({ student }) => student?.team !== undefined && teamKey(student.team) === teamKey(entry.id),
    );
    if (found || (candidates.length === 0 && team.length > 0)) {
      for (const line of found ? [found] : team) give(line, entry);
      return [];
    }
    if (candidates.length === 0) return `The ${what} for "${entry.id}" matches nobody.`;
    const whose = candidates.map(({ id, name }) => `${name} (${id})`).join(' or ');
    for (const { doubts } of candidates)
      doubts.push(`The ${what} for "${entry.id}" may or may not be theirs.`);
    return `The ${what} for "${entry.id}" could be for ${whose}, or for someone else. Use one kind of id throughout, such as the address.`;
  });
}

function standingOf(line: Line, team: Line[], record: ClassRecord): Standing {
  const { id, name, rosterRow, student, adjustments } = line;
  const facts = student && factsOf(student, record);
  const summaries = student?.exercises ?? [];
  const shared = team.flatMap((member) => member.adjustments.map((each) => ({ ...each, id: member.id })));
  const timing =
    facts && summaries.length > 0
      ? timingOf(
          facts,
          summaries,
          record,
          shared,
          team.flatMap(({ extensions }) => extensions),
        )
      : undefined;
  const scores = [...new Set(adjustments.flatMap(({ score }) => score ?? []))];
  const changes = {
    leeway: timing?.leeway,
    points:
      summaries.length > 0
        ? adjustments.reduce((sum, { points = 0 }) => Math.round(100 * (sum + points)) / 100, 0)
        : 0,
    score: scores.at(0),
    isExcused: adjustments.some(({ isExcused }) => isExcused),
    comment: [...new Set(adjustments.flatMap(({ comment }) => comment ?? []))].join(' ') || undefined,
  };
  const exercises = summaries.map(({ score }, e) => ({ id: record.course.exercises[e].id, score }));
  const settlement = settle(exercises, timing?.lates ?? [], changes);

  // A score from staff answers every doubt about the work and its time.
  const answered = [
    ...(facts
      ? [...facts.doubts, ...supersededDoubt(facts, summaries), ...(timing?.doubts ?? [])]
      : [record.absenceDoubt ?? []].flat()),
    ...(facts?.identityDoubt ? [facts.identityDoubt] : []),
    ...(!facts && adjustments.some(({ points }) => points)
      ? ['The adjustments add points, but nothing was handed in. Give a score instead.']
      : []),
    ...team.flatMap(({ doubts }) => doubts),
  ];
  const doubts =
    scores.length > 1
      ? [`The adjustments give two scores: ${scores.join(' and ')}.`]
      : scores.length > 0
        ? []
        : answered;
  const status = changes.isExcused
    ? 'excused'
    : doubts.length > 0
      ? 'needs a person'
      : student || scores.length > 0
        ? 'graded'
        : 'no submission';
  const isStale = summaries.length > 0 && facts?.courseFingerprint !== record.course.fingerprint;
  const notes = [
    ...(status === 'excused' ? [] : doubts),
    ...(facts?.notes ?? []),
    ...(scores.length > 0 ? [] : (timing?.notes ?? [])),
    ...(isStale ? ['Graded in an earlier run, before the course or kmemlab changed.'] : []),
    ...(facts && record.roster !== undefined && rosterRow === undefined && !facts.identityDoubt
      ? [NOT_ON_ROSTER]
      : []),
  ];
  const score = status === 'graded' ? settlement.score : null;
  return {
    id,
    name,
    rosterRow,
    student,
    status,
    score,
    settlement,
    notes: [...new Set(notes)],
    comment: changes.comment,
  };
}

export function standingsOf(given: ClassRecord): Standings {
  const roster = rosterOf(given);
  const { adjustments = [], course } = given;
  const lines = linesOf(given, roster);
  const extensions = Object.entries(course.deadline?.extensions ?? {}).map(([id, time]) => ({ id, time }));
  const isMoot = !course.deadline && given.students.every((student) => !factsOf(student, given).recordedLate);
  const notices = [
    ...distribute('extension', extensions, lines, (line, { time }) => line.extensions.push(time)),
    ...distribute('adjustment', adjustments, lines, (line, entry) => line.adjustments.push(entry)),
    ...(isMoot && adjustments.some(({ due, slipDays }) => due ?? slipDays)
      ? ['The adjustments move due times, but the course has no deadline.']
      : []),
  ];
  // One shard cannot know who is in the others.
  const isWhole = given.shard[1] === 1;
  const standings = lines
    .filter(({ student }) => student || isWhole)
    .map((line) => {
      const team = line.student?.team;
      return standingOf(
        line,
        team === undefined ? [line] : lines.filter(({ student }) => student?.team === team),
        given,
      );
    });
  const students = standings.flatMap(
    ({ student, score, notes, settlement: { late, steps } }): StudentRecord[] => {
      if (!student) return [];
      const { id, name, folder, team, rosterRow, exercises } = student;
      const facts = factsOf(student, given);
      const days = late && { days: late.days, percent: late.percent };
      return [
        {
          id,
          name,
          folder,
          team,
          rosterRow,
          score,
          exercises,
          late: days,
          steps,
          notes,
          isGraderFault: facts.isGraderFault,
          facts,
        },
      ];
    },
  );
  return {
    record: { ...given, students },
    roster,
    standings,
    notices: [...(given.notices ?? []), ...(isWhole ? notices : [])],
  };
}
