import { gzipSync } from 'fflate';
import { Header } from 'tar';
import type { Files } from '../files/file-map';

const BLOCK = 512;
const TIME = new Date('2000-01-01T00:00:00Z');

/** The same files give the same bytes on any machine, so that a repository changes only when its kit does. */
export function tarball(files: Files): Buffer {
  const blocks = [...files].flatMap(([path, content]) => {
    const [bytes, header] = [Buffer.from(content), Buffer.alloc(BLOCK)];
    // Windows has no executable bit to copy, and the bundler's binary needs one.
    const isTooLong = new Header({ path, type: 'File', size: bytes.length, mode: 0o755, mtime: TIME }).encode(
      header,
    );
    if (isTooLong) throw new Error(`A tar cannot hold the path ${path}`);
    return [header, bytes, Buffer.alloc(-bytes.length & (BLOCK - 1))];
  });
  // Not node:zlib, whose output differs between processors.
  return Buffer.from(gzipSync(Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]), { mtime: 0 }));
}
