/** The part of the kit's lockfile that a copy of the kit needs to run. */
import type { LockedPackage, LockedPackages } from '../../grader/publish/lockfile';

export function lockedPackages(lockfile: string): LockedPackages {
  const { packages } = JSON.parse(lockfile) as { packages: LockedPackages };
  /** Where Node finds a package from the one at `from`. */
  const resolve = (name: string, from: string): string | undefined => {
    const path = `${from && `${from}/`}node_modules/${name}`;
    if (packages[path]) return path;
    return from ? resolve(name, from.slice(0, Math.max(0, from.lastIndexOf('/node_modules/')))) : undefined;
  };
  const needs = ({
    dependencies,
    optionalDependencies,
    peerDependencies = {},
    peerDependenciesMeta,
  }: LockedPackage): string[] => [
    ...Object.keys({ ...dependencies, ...optionalDependencies }),
    ...Object.keys(peerDependencies).filter((name) => !peerDependenciesMeta?.[name]?.optional),
  ];
  const found = new Set(['']);
  for (const from of found) for (const name of needs(packages[from])) found.add(resolve(name, from) ?? '');
  // With no `resolved`, npm fetches each from whichever registry its user has set.
  return Object.fromEntries(
    Object.entries(packages).flatMap(([path, entry]) =>
      path && found.has(path) ? [[path, { ...entry, resolved: undefined }]] : [],
    ),
  );
}
