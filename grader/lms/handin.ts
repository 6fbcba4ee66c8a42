import type { Entry } from '../intake/entry';

/** What one student handed in, as far as the download tells. */
export interface Handin {
  id: string;
  name: string;
  email?: string;
  /** Students who handed in together have the same one. */
  team?: string;
  /** In milliseconds since 1970. */
  submittedAt?: number;
  /** Canvas says that work was late, but not by how much. */
  isMarkedLate?: boolean;
  entries(): Entry[];
}

export interface Download {
  platform: 'folders' | 'Canvas' | 'Moodle' | 'Gradescope';
  handins: Handin[];
  /** Names that belong to nobody. */
  strays: string[];
}
