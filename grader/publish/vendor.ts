/** Puts the kit's packages beside a copy of it, for platforms that grade on Linux x64 with no network. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from '../../harness/kit-root';
import { copyFolder } from '../files/copy';
import { packageFolder } from '../files/kit';
import { GraderFault } from '../files/write';

/** Two packages come as binaries. If these are installed, all that is installed suits the platform. */
const LINUX_BINARIES = ['@esbuild/linux-x64', '@unrs/resolver-binding-linux-x64-gnu'];

function dependenciesOf(folder: string): string[] {
  const file = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<
    string,
    object | undefined
  >;
  return Object.keys({ ...file.dependencies, ...file.optionalDependencies });
}

/** Lays the packages out as they lie here, so that each finds the same versions of the others. */
function copyInstalled(target: string): void {
  const found = new Set([KIT_ROOT]);
  for (const folder of found) {
    for (const name of dependenciesOf(folder)) {
      const own = packageFolder(name, folder);
      if (own) found.add(own);
    }
  }
  found.delete(KIT_ROOT);
  const kitModules = join(KIT_ROOT, 'node_modules');
  const topOf = (folder: string): string =>
    folder.startsWith(kitModules)
      ? kitModules
      : folder.slice(0, folder.indexOf('node_modules') + 'node_modules'.length);
  for (const folder of found) {
    // What lies above an installed kit goes above the copy too.
    const base = topOf(folder) === kitModules ? target : join(target, '..');
    copyFolder(
      folder,
      join(base, 'node_modules', folder.slice(topOf(folder).length)),
      (name) => name !== 'node_modules' && !name.endsWith('.map'),
    );
  }
}

function download(target: string): void {
  const command =
    'npm install --os=linux --cpu=x64 --libc=glibc --ignore-scripts --no-audit --no-fund --no-bin-links --no-package-lock';
  const { status, stderr } = spawnSync(command, { cwd: target, shell: true, encoding: 'utf8' });
  if (status !== 0)
    throw new GraderFault(`This bundle needs packages for Linux, and npm could not fetch them:\n${stderr}`);
}

/** `target` holds the kit's copy, and is itself inside the folder that is packed. */
export function vendorPackages(target: string): void {
  if (LINUX_BINARIES.every((name) => packageFolder(name))) copyInstalled(target);
  else download(target);
}
