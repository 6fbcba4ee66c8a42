import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from './roots';

interface PackageFile {
  name: string;
  version: string;
  license: string;
  type: string;
  bin: object;
  engines: object;
  exports: Record<string, unknown>;
  dependencies: Record<string, string>;
}

export const readKitFile = (path: string): string => readFileSync(join(KIT_ROOT, path), 'utf8');

export const kitPackage = (): PackageFile => JSON.parse(readKitFile('package.json')) as PackageFile;

/** The files at or under these paths of the kit, sorted, with forward slashes. */
export function kitFiles(...paths: string[]): string[] {
  return paths.flatMap((path) => {
    const full = join(KIT_ROOT, path);
    if (!existsSync(full)) return [];
    return statSync(full).isDirectory()
      ? kitFiles(
          ...readdirSync(full)
            .sort()
            .map((name) => `${path}/${name}`),
        )
      : [path];
  });
}

/** The kit's own tests sit beside the code. They, and the data that only they read, decide no score and are not copied. */
export const isProductCode = (path: string): boolean =>
  !/\.test\.ts$|\/fixtures\/|\/recordings\/.*\.json$/.test(path);

/** A fingerprint of these files of the kit. */
export function fingerprintOfFiles(paths: string[]): string {
  const hash = createHash('sha256');
  for (const path of paths) hash.update(path).update(readFileSync(join(KIT_ROOT, path)));
  return hash.digest('hex');
}
