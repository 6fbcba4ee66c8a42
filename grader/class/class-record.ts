/** class.json: all that the gradebook and the index are made from, and what `merge` joins. */
import type { Lateness } from '../course/deadline';
import { digest } from '../files/digest';
import type { Download } from '../lms/handin';

export const CLASS_FILE = 'class.json';

export interface ExerciseSummary {
  score: number;
  /** For each part, whether it got full marks. */
  parts: boolean[];
  /** What went wrong: a misconception where one was diagnosed, and otherwise the rule. */
  causes: { kind: 'misconception' | 'rule'; id: string; text: string }[];
  /** Equal for code that differs only in names, comments and layout. An untouched starter has none. */
  fingerprint?: string;
}

/** What grading one submission came to. */
export interface Verdict {
  /** Null when a person must look first. That is never a zero. */
  score: number | null;
  /** In the order of the course. Absent if there is no report. */
  exercises?: ExerciseSummary[];
  late?: Lateness;
  notes: string[];
  isGraderFault?: boolean;
}

export interface StudentRecord extends Verdict {
  id: string;
  name: string;
  /** Their folder under `students`, `staff` and `sources`. */
  folder: string;
  team?: string;
  rosterRow?: number;
}

export interface ClassRecord {
  formatVersion: 1;
  course: {
    title: string;
    maxScore: number;
    hasStaffReports: boolean;
    /** Of everything that decides a score, the kit included. */
    fingerprint: string;
    exercises: { id: string; parts: string[]; solutionFingerprint?: string }[];
  };
  platform: Download['platform'];
  /** Of who is in the whole download, whichever shard this is. */
  downloadFingerprint: string;
  shard: [index: number, of: number];
  strays: string[];
  /** The roster as it was given, in base64. */
  roster?: string;
  students: StudentRecord[];
}

/** The id itself where every file system can take it. Otherwise a tame version, made unique. */
export function folderNames(ids: string[]): string[] {
  const taken = new Set<string>();
  return ids.map((id) => {
    const tame = [...id.replace(/[^\p{L}\p{M}\p{N} _.,@+'()-]/gu, '_').replace(/^[. -]|[. ]$/g, '_')]
      .slice(0, 60)
      .join('');
    const isUsable =
      tame === id &&
      id !== '' &&
      !taken.has(id.toLowerCase()) &&
      !/^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(id);
    taken.add(id.toLowerCase());
    return isUsable ? id : `${tame.replaceAll('.', '_')}-${digest(id).slice(0, 8)}`;
  });
}
