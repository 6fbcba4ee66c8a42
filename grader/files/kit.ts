import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from '../../harness/kit-root';

interface PackageFile {
  name: string;
  version: string;
  license: string;
  type: string;
  bin: object;
  engines: object;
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

/** The kit's own tests sit beside the code, and are no part of what it ships or of what decides a score. */
export const isProductCode = (path: string): boolean => !/\.test\.ts$|\/fixtures\//.test(path);
