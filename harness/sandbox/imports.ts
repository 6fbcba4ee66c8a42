export const KERNEL_MODULE = 'kmemlab/kernel';

/** An editor may offer the kernel's files by their paths. */
export const isKernel = (specifier: string): boolean =>
  /(^kmemlab|(^|\/)harness)\/kernel(\/\w*(\.[jt]s)?)?$/.test(specifier);

/** Source text by path. Paths are relative to the submission and use forward slashes. */
export type Sources = ReadonlyMap<string, string>;

/** Without `.`, and without `..` except where it climbs out. A folder keeps its last slash. */
export function normalised(path: string): string {
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/') + (path.endsWith('/') ? '/' : '');
}

/** The file of the submission that a relative import means, by TypeScript's rules. */
export function resolveImport(sources: Sources, importer: string, specifier: string): string | undefined {
  if (!/^\.\.?(\/|$)/.test(specifier)) return undefined;
  const path = normalised(`${importer}/../${specifier}`);
  const candidates = [
    path.replace(/\.js$/, '.ts'),
    path,
    `${path}.ts`,
    `${path}.js`,
    normalised(`${path}/index.ts`),
  ];
  // Windows and macOS ignore case, so an import that worked on the student's laptop must work here.
  const ignoringCase = (wanted: string): string | undefined =>
    [...sources.keys()].find((file) => file.toLowerCase() === wanted.toLowerCase());
  return candidates.find((file) => sources.has(file)) ?? candidates.map(ignoringCase).find(Boolean);
}

/** The files that one seems to import, each after its specifier. Unlike the bundler, this sees imports of types too. */
export function importsOf(sources: Sources, path: string): [specifier: string, file: string][] {
  const found = (sources.get(path) ?? '').matchAll(
    /(?:from|import|require)\s*(?:\(\s*)?['"](\.[^'"\n]{0,500})['"]/g,
  );
  return [...new Set([...found].map(([, specifier]) => specifier))].flatMap((specifier) => {
    const file = resolveImport(sources, path, specifier);
    return file === undefined ? [] : [[specifier, file] as [string, string]];
  });
}
