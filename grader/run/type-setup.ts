/** The compiler sees the submission's files, the kernel's and the standard library, and nothing else. */
import ts from 'typescript';
import { isKernel, resolveImport, type Sources } from '../../harness/sandbox/imports';

export const [WORK, KERNEL, LIB, GLOBALS] = ['/work/', '/kernel/', '/lib/', '/kernel/globals.d.ts'];
export const OPTIONS: ts.CompilerOptions = {
  strict: true,
  noEmit: true,
  allowNonTsExtensions: true,
  allowImportingTsExtensions: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  lib: ['lib.es2023.d.ts'],
  types: [],
};

type Resolving = Pick<
  ts.CompilerHost,
  'resolveModuleNameLiterals' | 'getDefaultLibFileName' | 'getCurrentDirectory'
>;

/** The part of a compiler's host that says where things are. */
export function resolving(sources: () => Sources): Resolving {
  const resolve = (specifier: string, importer: string): string | undefined => {
    if (isKernel(specifier)) return `${KERNEL}index.ts`;
    if (importer.startsWith(KERNEL)) return `${KERNEL}${specifier.slice('./'.length)}.ts`;
    const path = resolveImport(sources(), importer.slice(WORK.length), specifier);
    return path && WORK + path;
  };
  return {
    resolveModuleNameLiterals: (literals, importer) =>
      literals.map(({ text }) => {
        const resolvedFileName = resolve(text, importer);
        return {
          resolvedModule: resolvedFileName ? { resolvedFileName, extension: ts.Extension.Ts } : undefined,
        };
      }),
    getDefaultLibFileName: () => `${LIB}lib.d.ts`,
    getCurrentDirectory: () => '/',
  };
}
