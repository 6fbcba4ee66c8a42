import { baseName } from './entry';

/** A file's name without what Notepad (`.txt`), a browser (` (1)`), a file manager (` copy`) or Canvas (`-2`) added. */
export function cleanName(path: string): string {
  return baseName(path)
    .toLowerCase()
    .replace(/(\s*\(\d+\)|-\d+)*\.txt$/, '')
    .replace(/(\s*\(\d+\)|-\d+| (- )?copy( \d+)?)*(\.ts)+$/, '.ts');
}

export const isSource = (path: string): boolean => /\.[tj]s$/.test(cleanName(path));
