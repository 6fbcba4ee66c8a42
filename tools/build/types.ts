/** What the TypeScript compiler is needed for. */
import { readFileSync } from 'node:fs';
import { dirname, join, posix, relative, sep } from 'node:path';
import ts from 'typescript';
import type { Files } from '../../grader/files/file-map';
import { kitFiles, readKitFile } from '../../grader/files/kit';
import { builtFile, KIT_ROOT } from '../../grader/files/roots';

/** All that an exercise is type-checked against: `/lib/...` is the language's, and `/kernel/...` is ours. */
export function typesForChecking(): Record<string, string> {
  const types = Object.fromEntries(
    kitFiles('harness/kernel').map((path) => [`/kernel/${posix.basename(path)}`, readKitFile(path)]),
  );
  const libraries = new Set(['es2023']);
  for (const name of libraries) {
    const text = readFileSync(join(dirname(ts.getDefaultLibFilePath({})), `lib.${name}.d.ts`), 'utf8');
    types[`/lib/lib.${name}.d.ts`] = text;
    for (const { fileName } of ts.preProcessFile(text, false).libReferenceDirectives) libraries.add(fileName);
  }
  return types;
}

/** The declarations of `kmemlab/testing` and of all that they import, with maps that lead an editor to the source. */
export function declarations(): Files {
  const outDir = builtFile('declarations');
  const program = ts.createProgram([join(KIT_ROOT, 'harness', 'testing', 'index.ts')], {
    rootDir: join(KIT_ROOT, 'harness'),
    outDir,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    lib: ['lib.es2023.d.ts'],
    types: [],
    strict: true,
    noCheck: true,
    declaration: true,
    declarationMap: true,
    emitDeclarationOnly: true,
  });
  const files: Files = new Map();
  program.emit(undefined, (path, text) => files.set(relative(outDir, path).replaceAll(sep, '/'), text));
  return files;
}
