/** class.json: all that the gradebook and the index are made from, and what `merge` joins. */
import type { FeedbackLevel } from '../course/course';
import type { Deadline, Lateness } from '../course/deadline';
import { digest } from '../files/digest';
import type { Download, Submitter } from '../lms/handin';
import { readRoster } from '../lms/read-roster';
import type { Roster } from '../lms/roster';
import type { Step } from '../score/results';
import type { Adjustment } from './adjustments';

export const CLASS_FILE = 'class.json';

export interface ExerciseSummary {
  score: number;
  /** For each part, whether it got full marks. */
  parts: boolean[];
  /** What went wrong: a misconception where one was diagnosed, and otherwise the rule. */
  causes: { kind: 'misconception' | 'rule'; id: string; text: string }[];
  /** Equal for code that differs only in names, comments and layout. An untouched starter has none. */
  fingerprint?: string;
  /** Equal only for the very same text. */
  textDigest?: string;
  /** What earlier runs into the same output graded, from submissions that came at other times. */
  versions?: { textDigest?: string; score: number; times: string[] }[];
}

/** What was found out about a student's submission. The score is worked out from it anew on every run. */
export interface Facts {
  submitter: Submitter;
  /** When it was handed in, as each source wrote it. Undefined if nothing in the class has a time. */
  times?: string[];
  /** The due times that the LMS gave to them or their team. */
  dues?: string[];
  isMarkedLate?: boolean;
  /** The first release kept how late work was, and not when it came. */
  recordedLate?: Lateness | null;
  notes: string[];
  /** Why a person must look at the work. The student may read these. */
  doubts: string[];
  /** Why a person must say whose it is. It may name others. */
  identityDoubt?: string;
  isGraderFault?: boolean;
  /** Of the course that it was graded under. */
  courseFingerprint?: string;
  /** It was graded under other exercises or points, and its reports are as that run left them. */
  isFromOtherCourse?: boolean;
}

export interface StudentRecord {
  id: string;
  name: string;
  /** Their folder under `students`, `staff` and `sources`. */
  folder: string;
  team?: string;
  rosterRow?: number;
  /** The final score. Null when a person must look first, or the student is excused. That is never a zero. */
  score: number | null;
  /** In the order of the course. Absent if nothing could be graded. */
  exercises?: ExerciseSummary[];
  late?: Lateness;
  steps?: Step[];
  notes: string[];
  isGraderFault?: boolean;
  /** Absent in the first release's records. Use `factsOf`. */
  facts?: Facts;
}

export interface ClassRecord {
  formatVersion: 1;
  course: {
    title: string;
    maxScore: number;
    hasStaffReports: boolean;
    feedback?: FeedbackLevel;
    /** Of everything that decides a graded score, the kit included. */
    fingerprint: string;
    exercises: { id: string; parts: string[]; solutionFingerprint?: string; due?: string }[];
    deadline?: Deadline;
  };
  platform: Download['platform'];
  /** Of who is in the whole download, whichever shard this is. */
  downloadFingerprint: string;
  shard: [index: number, of: number];
  strays: string[];
  /** The roster as it was given, in base64. A workbook is kept as CSV. */
  roster?: string;
  /** From `--column`. */
  column?: string;
  adjustments?: Adjustment[];
  /** What was noticed about the sheets that were given. */
  notices?: string[];
  /** Why someone with no submission may have handed in all the same. */
  absenceDoubt?: string;
  students: StudentRecord[];
}

const KIND_ON = { Canvas: 'canvas', Moodle: 'participant', Gradescope: 'number' } as const;

export function factsOf(student: StudentRecord, { platform, course }: ClassRecord): Facts {
  const { facts, id, name, score, notes, late, isGraderFault } = student;
  if (facts) return facts;
  return {
    submitter: { id, name, kind: KIND_ON[platform as keyof typeof KIND_ON] },
    recordedLate: late ?? null,
    notes: score === null ? [] : notes.filter((note) => note !== NOT_ON_ROSTER),
    doubts: score === null ? notes : [],
    isGraderFault,
    courseFingerprint: course.fingerprint,
  };
}

export const NOT_ON_ROSTER = 'Not on the roster.';

export function rosterOf({ roster, course, column }: ClassRecord): Roster | undefined {
  return roster === undefined
    ? undefined
    : readRoster(Buffer.from(roster, 'base64'), 'The roster', { ...course, column });
}

export const byId = (a: { id: string }, b: { id: string }): number =>
  a.id < b.id ? -1 : a.id > b.id ? 1 : 0;

/** The id itself where every file system can take it. Otherwise a tame version, made unique. */
export function folderNames(ids: string[], inUse: string[] = []): string[] {
  const taken = new Set(inUse.map((name) => name.toLowerCase()));
  return ids.map((id) => {
    const tame = [...id.replace(/[^\p{L}\p{M}\p{N} _.,@+'()-]/gu, '_').replace(/^[. -]|[. ]$/g, '_')]
      .slice(0, 60)
      .join('');
    let name = tame === id && id !== '' && !/^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(id) ? id : undefined;
    for (let n = 0; name === undefined || taken.has(name.toLowerCase()); n++)
      name = `${tame.replaceAll('.', '_')}-${digest(id).slice(0, 8)}${n || ''}`;
    taken.add(name.toLowerCase());
    return name;
  });
}
