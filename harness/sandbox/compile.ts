/** Turns a student's files into one script. The bundler sees only the files it is handed, never the disk. */
import type { BuildFailure, Plugin } from 'esbuild';
import { BundlerDefeated, guarded } from './bundler-guard';
import { cut } from './cut';
import type { Bundle, SourceLocation } from './engine';
import { isKernel, KERNEL_MODULE, resolveImport, type Sources } from './imports';

export interface CompileError {
  message: string;
  location?: SourceLocation;
}

export type Compiled = { bundle: Bundle; error?: undefined } | { error: CompileError };

const MAX_NESTING = 1000;
const TOO_DEEP = 'too deep';

/** The bundler would spend a gigabyte of stack to find this out. */
function nestsTooDeep(text: string): boolean {
  let depth = 0;
  for (const [bracket] of text.matchAll(/[()[\]{}]/g)) {
    depth = '([{'.includes(bracket) ? depth + 1 : Math.max(0, depth - 1);
    if (depth > MAX_NESTING) return true;
  }
  return false;
}

function onlyFrom(sources: Sources, entry: string, used: Set<string>): Plugin {
  return {
    name: 'submission',
    setup(bundler) {
      bundler.onResolve({ filter: /.*/ }, ({ path, importer, kind }) => {
        if (isKernel(path)) return { path: KERNEL_MODULE, external: true };
        const file = kind === 'entry-point' ? entry : resolveImport(sources, importer, path);
        if (file !== undefined) return { path: file, namespace: 'submission' };
        const text = `Cannot import '${path}'. You can import '${KERNEL_MODULE}' and .ts files that are inside your submission (not links to files elsewhere).`;
        return { errors: [{ text }] };
      });
      bundler.onLoad({ filter: /.*/ }, ({ path }) => {
        used.add(path);
        const contents = sources.get(path) ?? '';
        return nestsTooDeep(contents)
          ? {
              errors: [{ text: `Brackets in ${path} nest more than ${MAX_NESTING} deep.`, detail: TOO_DEEP }],
            }
          : { contents, loader: 'ts' };
      });
    },
  };
}

export async function compile(sources: Sources, entry: string): Promise<Compiled> {
  const used = new Set<string>();
  try {
    const { outputFiles } = await guarded(({ build }) =>
      build({
        entryPoints: ['entry'],
        plugins: [onlyFrom(sources, entry, used)],
        bundle: true,
        format: 'cjs',
        platform: 'neutral',
        target: 'es2022',
        // An import in a dead branch or a try block is refused like any other.
        supported: { 'dynamic-import': false },
        banner: { js: '"use strict";' },
        tsconfigRaw: '{}',
        sourcemap: 'external',
        outfile: 'submission.js',
        write: false,
        logLevel: 'silent',
      }),
    );
    const [sourceMap, code] = outputFiles.map((file) => file.text);
    return { bundle: { code, sourceMap, files: [...used].sort() } };
  } catch (failure) {
    if (failure instanceof BundlerDefeated)
      return { error: { message: `${entry} is too tangled for the compiler to finish.` } };
    const first = (failure as Partial<BuildFailure>).errors?.[0];
    if (first?.detail === TOO_DEEP) return { error: { message: first.text } };
    if (!first?.location) throw failure;
    const { file, line, lineText } = first.location;
    const location = { file: file.replace(/^submission:/, ''), line, text: cut(lineText.trim(), 160) };
    return { error: { message: cut(first.text.replaceAll('submission:', ''), 400), location } };
  }
}
