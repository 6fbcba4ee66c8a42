import { UsageError } from '../../harness/usage-error';

/** One file of a folder or a zip. Nothing is read until it is asked for, and nothing is ever unpacked to disk. */
export interface Entry {
  /** Relative, with forward slashes. */
  path: string;
  size: number;
  read(): Promise<Buffer>;
  /** Where it is on disk, if it is. */
  fullPath?: string;
  /** Why it must not be read, if it must not. */
  refusal?: string;
}

export interface Tree {
  entries: Entry[];
  close(): void;
}

/** The submission as a whole cannot be read. That is for a person to look at, and is not a score. */
export class Unreadable extends UsageError {}

const MIB = 2 ** 20;
export const mib = (bytes: number): string => `${bytes / MIB} MiB`;

/** Each is many times what honest work needs. docs/grading.md states them. */
export const LIMITS = {
  sourceBytes: MIB,
  allSourcesBytes: 32 * MIB,
  files: 20_000,
  /** In one archive, counting those that are ignored, and all the students of a bulk download. */
  archiveEntries: 500_000,
  folderDepth: 32,
  archiveDepth: 3,
  archives: 20,
  /** Of an archive that must be held in memory: any but a zip on disk. */
  archiveBytes: 256 * MIB,
  unpackedTarBytes: 1024 * MIB,
};

/** What tools and operating systems leave lying about, and our own package in a student's repository. It is never opened. */
export function isLitter(name: string): boolean {
  return /^(node_modules|\.git|__macosx|\.ds_store|thumbs\.db|desktop\.ini|kmemlab-out|kmemlab-[0-9a-f]{12}\.tgz|\._.*)$/i.test(
    name,
  );
}

/** A name in an archive as an entry's path, which cannot climb out. Undefined for litter. */
export function pathInArchive(name: string): string | undefined {
  const parts = name
    .normalize()
    .split(/[/\\]/)
    .filter((part) => !['', '.', '..'].includes(part));
  return parts.length === 0 || parts.some(isLitter) ? undefined : parts.join('/');
}

export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

export const byPath = (a: { path: string }, b: { path: string }): number =>
  a.path < b.path ? -1 : a.path > b.path ? 1 : 0;
