import { readdirSync, realpathSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isInside } from '../files/paths';
import { type Entry, isLitter, LIMITS, Unreadable } from './entry';

export function fileEntry(fullPath: string, path: string): Entry {
  return {
    path,
    fullPath,
    get size() {
      return statSync(fullPath).size;
    },
    read: () => readFile(fullPath),
  };
}

function linkEntry(fullPath: string, path: string, root: string): Entry {
  try {
    const target = realpathSync(fullPath);
    if (isInside(target, root) && statSync(target).isFile()) return fileEntry(target, path);
  } catch {
    // A link that leads nowhere is refused like one that leads outside.
  }
  return {
    path,
    size: 0,
    read: () => Promise.resolve(Buffer.alloc(0)),
    refusal: 'is a link to something that is not a file of the submission',
  };
}

/** Links to folders are not followed, and pipes and devices are passed over. */
export function folderEntries(folder: string): Entry[] {
  const root = realpathSync(folder);
  const entries: Entry[] = [];
  const seen = { files: 0, folders: 0 };
  const visit = (parts: string[]): void => {
    if (parts.length > LIMITS.folderDepth)
      throw new Unreadable(`its folders nest more than ${LIMITS.folderDepth} deep`);
    for (const item of readdirSync(join(root, ...parts), { withFileTypes: true })) {
      if (isLitter(item.name)) continue;
      const kind = item.isDirectory() ? 'folders' : 'files';
      if (++seen[kind] > LIMITS.files) throw new Unreadable(`it has more than ${LIMITS.files} ${kind}`);
      // Some unzip programs leave a Windows path as one name.
      const [fullPath, path] = [
        join(root, ...parts, item.name),
        [...parts, item.name].join('/').replaceAll('\\', '/'),
      ];
      if (item.isDirectory()) visit([...parts, item.name]);
      else if (item.isFile()) entries.push(fileEntry(fullPath, path));
      else if (item.isSymbolicLink()) entries.push(linkEntry(fullPath, path, root));
    }
  };
  visit([]);
  return entries;
}
