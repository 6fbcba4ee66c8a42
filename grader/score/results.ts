/** The result record. results.schema.json is its published form; every report and format is a function of it. */
import type { CitedRule, Failure } from '../../harness/explain/failure';
import type { FeedbackLevel } from '../course/course';
import type { Lateness } from '../course/deadline';
import type { TypeProblem } from '../run/type-checker';

export type Status = 'passed' | 'failed' | 'unfinished' | 'crashed' | 'limit' | 'missing' | 'not-compiled';

export interface Scored {
  score: number;
  maxScore: number;
}

export interface CheckResult extends Scored {
  id: string;
  title: string;
  part: string;
  public: boolean;
  status: Status;
  /** An index into the exercise's causes. */
  cause?: number;
  prints?: string;
}

export interface PartResult extends Scored {
  id: string;
  number: number;
  title: string;
}

export interface Cause extends Failure {
  /** Stands in for the explanation where the course withholds that. */
  hint?: string;
}

export interface ExerciseResult extends Scored {
  id: string;
  title: string;
  /** The file that was graded. */
  file?: string;
  /** Only where the exercises were not all equally late. */
  late?: Lateness;
  parts: PartResult[];
  checks: CheckResult[];
  /** What to fix first comes first. */
  causes: Cause[];
  /** Rules of a later edition that the code breaks. They cost nothing. */
  advice?: CitedRule[];
}

/** All that may differ between two runs. */
export interface RunDetails {
  kmemlab: string;
  node: string;
  startedAt: string;
  seconds: number;
  submission: string;
  /** They depend on the compiler's version and on its finishing in time, and they cost nothing. */
  typeErrors: TypeProblem[];
}

/** One step from the graded score to the final one, with the score after it if it has a bearing on that. */
export interface Step {
  text: string;
  score?: number;
}

export interface Results extends Scored {
  schemaVersion: 1;
  course: string;
  feedback: FeedbackLevel;
  /** `score` is what is left after this. The exercises' scores are not reduced. */
  late?: Lateness & { scoreBefore: number };
  steps?: Step[];
  /** Why the score is not final. Only a copy for staff can have this. */
  pending?: string[];
  notes: string[];
  exercises: ExerciseResult[];
  run: RunDetails;
}

export const checksFailingFor = ({ checks }: ExerciseResult, cause: number): CheckResult[] =>
  checks.filter((check) => check.cause === cause);

export const outOf = ({ score, maxScore }: Scored): string => `${score}/${maxScore}`;
