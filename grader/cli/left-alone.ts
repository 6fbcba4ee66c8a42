import { join } from 'node:path';
import { oneLine } from '../../harness/explain/plain-text';
import type { Output } from '../files/output';

const MAX_NAMED = 40;

/** Names the files that a command did not replace or remove. */
export function leftAloneLines({ leftAlone }: Output, folder = ''): string[] {
  const paths = [...leftAlone].sort();
  if (paths.length === 0) return [];
  return [
    "These had been changed, or are not kmemlab's, and were left as they are:",
    ...paths.slice(0, MAX_NAMED).map((path) => `  ${oneLine(join(folder, path))}`),
    ...(paths.length > MAX_NAMED ? [`  and ${paths.length - MAX_NAMED} more`] : []),
  ];
}
