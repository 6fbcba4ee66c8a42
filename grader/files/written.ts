/** The record of which files kmemlab wrote in a folder, and with what in them. */
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { UsageError } from '../../harness/usage-error';
import { asJson, cannotWrite, writeAtomically } from './write';

/** Git on Windows changes line endings, which is no edit. */
export const hashOf = (content: string | Uint8Array): string =>
  createHash('sha256')
    .update(Buffer.from(content).toString('latin1').replaceAll('\r\n', '\n'), 'latin1')
    .digest('hex')
    .slice(0, 16);

function parsed<T>(read: () => string): T | undefined {
  try {
    return JSON.parse(read()) as T;
  } catch {
    return undefined;
  }
}

/**
 * Each file is announced in a journal before it is written, so after a crash its old and its new content are
 * both known as ours. `save` folds the journal into the record. Losing either only makes us more careful.
 */
export class Written {
  /** By path, oldest first. */
  private readonly hashes = new Map<string, string[]>();
  private readonly journal: string;
  readonly exists: boolean;

  constructor(private readonly file: string) {
    this.journal = `${file}.journal`;
    const record = parsed<{ formatVersion?: number; files?: object }>(() => readFileSync(file, 'utf8'));
    if (Number(record?.formatVersion) > 1)
      throw new UsageError(`${file} is from a newer kmemlab. Update your copy.`);
    this.exists = record !== undefined;
    for (const [path, hash] of Object.entries(record?.files ?? {})) this.remember(path, String(hash));
    for (const line of existsSync(this.journal) ? readFileSync(this.journal, 'utf8').split('\n') : []) {
      const entry = parsed<unknown>(() => line);
      if (Array.isArray(entry)) this.remember(String(entry[0]), String(entry[1]));
    }
  }

  get paths(): string[] {
    return [...this.hashes.keys()];
  }

  has(path: string, content: Uint8Array): boolean {
    return this.hashes.get(path)?.includes(hashOf(content)) ?? false;
  }

  remember(path: string, hash: string): void {
    this.hashes.set(path, [...(this.hashes.get(path) ?? []), hash]);
  }

  announce(path: string, content: string | Uint8Array): void {
    const hash = hashOf(content);
    if (this.hashes.get(path)?.at(-1) === hash) return;
    this.remember(path, hash);
    try {
      mkdirSync(dirname(this.journal), { recursive: true });
      appendFileSync(this.journal, `\n${JSON.stringify([path, hash])}`);
    } catch (error) {
      throw cannotWrite(dirname(this.journal), error);
    }
  }

  forget(path: string): void {
    this.hashes.delete(path);
  }

  /** `contentOf` tells which of two announced versions of a file is there. */
  save(contentOf: (path: string) => Uint8Array | undefined): void {
    const files = this.paths.sort().map((path) => {
      const hashes = this.hashes.get(path) ?? [];
      const content = hashes.length > 1 ? contentOf(path) : undefined;
      return [path, content && this.has(path, content) ? hashOf(content) : hashes.at(-1)];
    });
    writeAtomically(this.file, asJson({ formatVersion: 1, files: Object.fromEntries(files) as object }));
    rmSync(this.journal, { force: true });
  }
}
