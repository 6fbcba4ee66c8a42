import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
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

/** The kit's own tests sit beside the code. They, and the data that only they read, decide no score and are not copied. */
export const isProductCode = (path: string): boolean =>
  !/\.test\.ts$|\/fixtures\/|\/recordings\/.*\.json$/.test(path);

/** Where Node would find a package from `folder`. */
export function packageFolder(name: string, folder = KIT_ROOT): string | undefined {
  if (existsSync(join(folder, 'node_modules', name, 'package.json')))
    return join(folder, 'node_modules', name);
  return dirname(folder) === folder ? undefined : packageFolder(name, dirname(folder));
}

export function installedVersion(name: string): string {
  const folder = packageFolder(name);
  return folder
    ? (JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as PackageFile).version
    : kitPackage().dependencies[name];
}
