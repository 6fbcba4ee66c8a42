import { build, transformSync, type BuildOptions } from 'esbuild';
import { readdirSync } from 'node:fs';
import { relative, sep } from 'node:path';
import type { Files } from '../../grader/files/file-map';
import { kitFiles, kitPackage, readKitFile } from '../../grader/files/kit';
import { builtFile, KIT_ROOT } from '../../grader/files/roots';
import { builtName } from '../../grader/run/transform.cjs';

/** Bundles entry points, and remembers whose libraries went in. */
export class Bundler {
  private readonly libraries = new Set<string>();

  private async bundle(options: BuildOptions): Promise<Files> {
    const { outputFiles, metafile } = await build({
      absWorkingDir: KIT_ROOT,
      outdir: 'dist',
      bundle: true,
      preserveSymlinks: true,
      target: 'es2022',
      logLevel: 'silent',
      ...options,
      metafile: true,
      write: false,
    });
    for (const input of Object.keys(metafile.inputs)) {
      const [folder] = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input) ?? [];
      if (folder && !input.startsWith('(disabled)')) this.libraries.add(folder);
    }
    return new Map(
      outputFiles.map(({ path, contents }) => [relative(builtFile(''), path).replaceAll(sep, '/'), contents]),
    );
  }

  /** The package's dependencies stay outside. All that is only a devDependency goes in. */
  forNode(entryPoints: Record<string, string>): Promise<Files> {
    return this.bundle({
      entryPoints,
      platform: 'node',
      mainFields: ['module', 'main'],
      external: Object.keys(kitPackage().dependencies),
      outExtension: { '.js': '.cjs' },
      sourcemap: true,
      sourcesContent: false,
    });
  }

  /** Each is a classic script, which any host can serve and any browser can start as a worker. */
  forBrowser(entryPoints: Record<string, string>): Promise<Files> {
    return this.bundle({ entryPoints, platform: 'browser', format: 'iife', minify: true, charset: 'ascii' });
  }

  /** The licences of those libraries, and of two that reach the bundles as text or bytes, which must travel with their code. */
  notices(): string {
    const texts = [...new Set([...this.libraries, 'node_modules/quickjs-wasi', 'node_modules/uplot'])]
      .sort()
      .map((folder) => {
        const { name, version, license } = JSON.parse(readKitFile(`${folder}/package.json`)) as Record<
          string,
          string
        >;
        const files = readdirSync(`${KIT_ROOT}/${folder}`).filter((file) =>
          /^(licen[cs]e|copying)/i.test(file),
        );
        return [
          `===== ${name} ${version} (${license}) =====`,
          ...files.map((file) => readKitFile(`${folder}/${file}`)),
        ].join('\n\n');
      });
    return texts.join('\n\n');
  }
}

/** Our suites as Jest runs them, so that a first run need not load a compiler. */
export function compiledSuites(): Files {
  return new Map(
    kitFiles('exercises', 'grader/suites')
      .filter((path) => path.endsWith('.test.ts'))
      .map((path) => {
        const source = readKitFile(path);
        const sourcefile = path.slice(path.lastIndexOf('/') + 1);
        const { code } = transformSync(source, {
          loader: 'ts',
          format: 'cjs',
          target: 'es2022',
          sourcemap: 'inline',
          sourcefile,
        });
        return [`${path.startsWith('exercises') ? 'public' : 'hidden'}/${builtName(source)}`, code];
      }),
  );
}
