/** How every command writes where a user may keep files: only what we wrote, and is unchanged since, is replaced. */
import { closeSync, existsSync, lstatSync, openSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { UsageError } from '../../harness/usage-error';
import { filesUnder, isInside, realPath } from './paths';
import { cannotWrite, writeAtomically } from './write';
import { hashOf, Written } from './written';

export const RECORD = '.kmemlab-written.json';

type Content = string | Uint8Array;

export interface OutputOptions {
  /** Where the record is kept, relative to the folder. With null none is kept. */
  record?: string | null;
  /** What is graded. A folder that is or holds one of these is refused. */
  inputs?: string[];
  /** Other files that the command reads. They are never replaced, even if we wrote them. */
  keep?: (string | undefined)[];
  /** For a folder with no record: the files that are known by their content to be ours and unchanged. */
  adopt?(folder: string): string[];
}

export class Output {
  /** The files that stayed as they were because they are someone else's, or were edited. */
  readonly leftAlone = new Set<string>();
  private readonly written: Written;
  private readonly root: string;
  private readonly kept: string[];
  private readonly isRecorded: boolean;

  constructor(
    readonly folder: string,
    { record = RECORD, inputs = [], keep = [], adopt }: OutputOptions = {},
  ) {
    this.root = realPath(folder);
    const held = inputs.find((input) => isInside(realPath(input), this.root));
    if (held !== undefined) {
      const how = realPath(held) === this.root ? 'is' : 'holds';
      throw new UsageError(
        `The output folder ${folder} ${how} the input ${held}. Nothing was written: give --out a folder of its own.`,
      );
    }
    if (existsSync(this.root) && !lstatSync(this.root).isDirectory())
      throw new UsageError(`${folder} is a file, so it cannot be the output folder.`);
    this.kept = keep.flatMap((path) => (path === undefined ? [] : realPath(path)));
    this.isRecorded = record !== null;
    this.written = new Written(join(folder, record ?? RECORD));
    for (const path of (this.isRecorded && this.written.exists) || !adopt ? [] : adopt(folder)) {
      const content = this.read(path);
      if (content) this.written.remember(path, hashOf(content));
    }
  }

  /** All that earlier runs wrote. */
  get paths(): string[] {
    return this.written.paths;
  }

  read(path: string): Buffer | undefined {
    try {
      return readFileSync(join(this.root, path));
    } catch {
      return undefined;
    }
  }

  /** True for another's file, an edited one, a link, and any path that leads out of the folder. */
  isForeign(path: string): boolean {
    const full = resolve(this.root, path);
    if (!isInside(realPath(dirname(full)), this.root)) return true;
    const stats = statsOf(full);
    if (!stats || stats.isDirectory()) return false;
    if (!stats.isFile() || this.kept.includes(full)) return true;
    const content = this.read(path);
    return !content || !this.written.has(path, content);
  }

  /** Before any work: stops the command if one of these could not be written. */
  claim(files: Iterable<string | readonly [string, Content]>): void {
    const wanted = [...files].map((file) => (typeof file === 'string' ? ([file] as const) : file));
    const foreign = wanted.filter(([path, content]) => !this.holds(path, content) && this.isForeign(path));
    if (foreign.length > 0) {
      const names = foreign.slice(0, 10).map(([path]) => `\n  ${join(this.folder, path)}`);
      throw new UsageError(
        `Nothing was written. These are in the way, and kmemlab did not write them or they were changed since:${names.join('')}\nMove them, or choose another place.`,
      );
    }
    this.checkClosed(wanted.map(([path]) => path));
  }

  /** Before any work: stops the command if a spreadsheet has one of these open. */
  checkClosed(paths: string[]): void {
    for (const path of paths.filter((each) => existsSync(join(this.root, each)))) {
      const full = join(this.folder, path);
      const lock = [`.~lock.${basename(full)}#`, `~$${basename(full)}`]
        .map((name) => join(dirname(full), name))
        .find(existsSync);
      if (lock || isBusy(full)) {
        const stale = lock ? ` If it is not open, delete ${lock}.` : '';
        throw new UsageError(
          `${full} is open in a spreadsheet or another program. Close it, and run the same command again.${stale}`,
        );
      }
    }
  }

  private holds(path: string, content?: Content): boolean {
    return content !== undefined && (this.read(path)?.equals(Buffer.from(content)) ?? false);
  }

  /** False if the file was left alone. */
  write(path: string, content: Content, mode?: number): boolean {
    const isThere = this.holds(path, content);
    if (!isThere && this.isForeign(path)) {
      this.leftAlone.add(path);
      return false;
    }
    if (this.isRecorded) this.written.announce(path, content);
    if (!isThere) writeAtomically(join(this.folder, path), content, mode);
    return true;
  }

  /** Where `grades.csv` must be left alone, this writes `grades.new.csv`. Returns the path that it used. */
  writeOrBeside(path: string, content: Content): string {
    const beside = (n: number): string => path.replace(/(?=\.\w+$)/, `.new${n > 1 ? n : ''}`);
    if (!isInside(realPath(join(this.root, dirname(path))), this.root)) this.leftAlone.add(path);
    else if (!this.write(path, content)) {
      for (let n = 1; ; n++) if (this.write(beside(n), content)) return beside(n);
    } else if (existsSync(join(this.root, beside(1)))) this.remove(beside(1));
    return path;
  }

  remove(path: string): void {
    const full = join(this.root, path);
    if (this.isForeign(path)) return void this.leftAlone.add(path);
    if (!statsOf(full)?.isFile()) return this.written.forget(path);
    try {
      rmSync(full);
    } catch (error) {
      throw cannotWrite(join(this.folder, path), error);
    }
    this.written.forget(path);
    for (let folder = posix.dirname(path); folder !== '.'; folder = posix.dirname(folder)) {
      try {
        rmdirSync(join(this.root, folder));
      } catch {
        break; // It still holds something.
      }
    }
  }

  /** Makes these, by name, the only files of ours in a subfolder. */
  fill(folder: string, files: Iterable<readonly [string, Content]>): void {
    const wanted = [...files].map(([name, content]) => this.writeOrBeside(`${folder}/${name}`, content));
    for (const path of filesUnder(this.root, folder)) if (!wanted.includes(path)) this.remove(path);
  }

  close(): void {
    if (this.isRecorded) this.written.save((path) => this.read(path));
  }
}

function statsOf(path: string): ReturnType<typeof lstatSync> {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}

/** Excel on Windows leaves no lock file beside a CSV, but lets nobody else open it for writing. */
function isBusy(path: string): boolean {
  try {
    closeSync(openSync(path, 'r+'));
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EBUSY';
  }
}
