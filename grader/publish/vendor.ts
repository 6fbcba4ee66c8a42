/** The packages that grading needs, for platforms that grade on Linux x64 with no network. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Files } from '../files/file-map';
import { KIT_ROOT } from '../files/roots';
import { GraderFault, writeAtomically } from '../files/write';
import { manifestOfCopy, projectFiles } from './kit-copy';
import type { LockedPackage } from './lockfile';

/** ts-jest needs jest-util without depending on it. */
const NEEDED = ['@jest/core', 'jest-environment-node', 'ts-jest', 'jest-util', 'typescript', 'esbuild'];
/** Two packages come as binaries. If these are installed, all that is installed suits the platform. */
const LINUX_BINARIES = ['@esbuild/linux-x64', '@unrs/resolver-binding-linux-x64-gnu'];

/** Types, binaries for other systems, and what only the command `ts-jest` uses. */
const isUnusedPackage = (name: string): boolean =>
  /^(@types\/|@esbuild\/|@unrs\/|(fsevents|handlebars)$)/.test(name) && !LINUX_BINARIES.includes(name);

/** Types, documents, maps, a second copy as ES modules, the commands of two packages, and TypeScript's translations. */
const isUnusedFile = (path: string): boolean =>
  /\.(d\.[cm]?ts|md|map)$|\/build\/esm\/|\/esbuild\/bin\/|\/typescript\/lib\/(?!typescript\.js$)/.test(
    path,
  ) && !/licen[cs]e/i.test(path);

/** Where Node would find a package from `folder`. */
function packageFolder(name: string, folder: string): string | undefined {
  const here = join(folder, 'node_modules', name);
  if (existsSync(join(here, 'package.json'))) return here;
  return dirname(folder) === folder ? undefined : packageFolder(name, dirname(folder));
}

/** The packages as they are installed for `root`. One that lies inside another stays there, so each finds the same versions. */
function installedFor(root: string): Files {
  const files: Files = new Map();
  const places = new Map<string, string>();
  const copy = (folder: string, place: string): void => {
    for (const item of readdirSync(folder, { withFileTypes: true })) {
      const [from, to] = [join(folder, item.name), `${place}/${item.name}`];
      if (item.isDirectory() && item.name !== 'node_modules') copy(from, to);
      else if (item.isFile() && !isUnusedFile(to)) files.set(to, readFileSync(from));
    }
  };
  const add = (name: string, from: string): void => {
    const folder = isUnusedPackage(name) ? undefined : packageFolder(name, from);
    if (!folder || places.has(folder)) return;
    const owner = folder.slice(0, -join('/node_modules', name).length);
    const place = `${places.has(owner) ? `${places.get(owner)}/` : ''}node_modules/${name}`;
    places.set(folder, place);
    copy(folder, place);
    const { dependencies, optionalDependencies } = JSON.parse(
      readFileSync(join(folder, 'package.json'), 'utf8'),
    ) as LockedPackage;
    for (const each of Object.keys({ ...dependencies, ...optionalDependencies })) add(each, folder);
  };
  // What lies above an installed kit goes above its copy too.
  places.set(root, 'kit');
  for (const name of NEEDED) add(name, root);
  return files;
}

function downloaded(): Files {
  const folder = mkdtempSync(join(tmpdir(), 'kmemlab-'));
  try {
    for (const [path, content] of projectFiles(manifestOfCopy()))
      writeAtomically(join(folder, path), content);
    const command =
      'npm ci --os=linux --cpu=x64 --libc=glibc --ignore-scripts --no-audit --no-fund --no-bin-links';
    const { status, stderr } = spawnSync(command, { cwd: folder, shell: true, encoding: 'utf8' });
    if (status !== 0)
      throw new GraderFault(`This bundle needs packages for Linux, and npm could not fetch them:\n${stderr}`);
    return installedFor(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Paths start from the folder that holds `kit`. */
export function linuxPackages(): Files {
  return LINUX_BINARIES.every((name) => packageFolder(name, KIT_ROOT))
    ? installedFor(KIT_ROOT)
    : downloaded();
}
