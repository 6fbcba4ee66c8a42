import type { Entry } from '../intake/entry';
import type { IdKind } from './roster';

/** Who a download says handed something in. */
export interface Submitter {
  id: string;
  /** What the LMS's rules say that the id is. A `private` one is on no roster, and the name must do.
   * Undefined for a name that a person gave to a folder. */
  kind?: IdKind | 'private';
  name: string;
  email?: string;
}

/** One submission, as far as the download tells. */
export interface Handin {
  submitters: Submitter[];
  /** What the download calls a team's submission. */
  team?: string;
  /** In the download's own words. */
  time?: string;
  /** Canvas says that work was late, but not by how much. */
  isMarkedLate?: boolean;
  entries(): Entry[];
  /** The attempts before this one. */
  earlier?: Handin[];
}

export interface Download {
  platform: 'folders' | 'Canvas' | 'Moodle' | 'Gradescope' | 'Blackboard' | 'Brightspace' | 'Classroom 50';
  handins: Handin[];
  /** Names that belong to nobody. */
  strays: string[];
}
