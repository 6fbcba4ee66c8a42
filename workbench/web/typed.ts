/** What a student types or pastes to be run on the map. */
import { looksLikeToken } from '../../harness/scenario/token';

export interface Typed {
  exercise: string;
  machine: string;
  /** Calls; or a token, alone or in its command, which brings its own exercise and machine. */
  text: string;
}

export function tokenIn({ text }: Typed): string | undefined {
  const bare = text.replace(/^\s*(npm run|node lab|npx kmemlab) (replay|debug)( --)?/, '');
  return looksLikeToken(bare) ? bare : undefined;
}

/** Without what stands around calls in a handout or in a program. */
export const callsIn = ({ text }: Typed): string => text.replace(/->.*|\b(const|let) /g, '');
