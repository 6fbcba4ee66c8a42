/** Lockfiles for the copies of the kit, so that each runs on the very packages that this one was tested with. */
import { readFileSync } from 'node:fs';
import { kitPackage } from '../files/kit';
import { builtFile } from '../files/roots';
import { asJson } from '../files/write';

type Versions = Record<string, string>;

export interface LockedPackage {
  version?: string;
  dependencies?: Versions;
  optionalDependencies?: Versions;
  peerDependencies?: Versions;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
}

/** By path, as in `package-lock.json`. */
export type LockedPackages = Record<string, LockedPackage>;

/** A `package.json`, as far as a lockfile repeats it. */
export interface Project {
  name: string;
  version: string;
  license?: string;
  dependencies: Versions;
  bin?: object;
  engines: object;
  [other: string]: unknown;
}

const locked = (): LockedPackages =>
  JSON.parse(readFileSync(builtFile('packages.json'), 'utf8')) as LockedPackages;

export function pinnedDependencies(): Versions {
  const packages = locked();
  return Object.fromEntries(
    Object.keys(kitPackage().dependencies).map((name) => [
      name,
      packages[`node_modules/${name}`].version as string,
    ]),
  );
}

/** Laid out as npm does, which then has no reason to write it again. `more` are packages beyond the kit's dependencies. */
export function lockfileFor(
  { name, version, license, dependencies, bin, engines }: Project,
  more: Record<string, object> = {},
): string {
  const others = Object.entries({ ...locked(), ...more }).sort(([a], [b]) => a.localeCompare(b, 'en'));
  const packages = {
    '': { name, version, license, dependencies, bin, engines },
    ...Object.fromEntries(others),
  };
  return asJson({ name, version, lockfileVersion: 3, requires: true, packages });
}
