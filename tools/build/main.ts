/** Builds `dist`. ensure.cjs runs it whenever a source has changed; docs/architecture.md says what it makes. */
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { merged, under, type Files } from '../../grader/files/file-map';
import { kitFiles, readKitFile } from '../../grader/files/kit';
import { builtFile } from '../../grader/files/roots';
import { UsageError } from '../../harness/usage-error';
import { Bundler, compiledSuites } from './bundler';
import { lockedPackages } from './locked-packages';
import { meteredEngine } from './meter';
import { preparedModules } from './prepared';
import { declarations, typesForChecking } from './types';
import { webFiles } from './web';

const ENTRIES = {
  kmemlab: 'grader/cli/kmemlab.ts',
  student: 'grader/cli/student.ts',
  platform: 'grader/cli/platform.ts',
  worker: 'grader/run/worker.ts',
  'type-thread': 'grader/run/type-thread.ts',
  'local-session': 'workbench/local-session.ts',
  kernel: 'harness/kernel/index.ts',
  testing: 'harness/testing/index.ts',
};

/** Two commands may build at once, so each file appears whole, under a name that both would give the same content. */
function write(files: Files): void {
  for (const [name, content] of files) {
    const [path, partial] = [builtFile(name), builtFile(`.partial-${process.pid}`)];
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(partial, content);
    renameSync(partial, path);
  }
}

async function build(): Promise<void> {
  const prepared = under('prepared', preparedModules());
  write(prepared);
  const bundler = new Bundler();
  const [bundles, web] = await Promise.all([bundler.forNode(ENTRIES), webFiles(bundler)]);
  const files = merged(
    bundles,
    under('web', web),
    under('suites', compiledSuites()),
    under('declarations', declarations()),
    [
      ['engine.wasm', meteredEngine()],
      ['types.json', JSON.stringify(typesForChecking())],
      ['packages.json', JSON.stringify(lockedPackages(readKitFile('package-lock.json')))],
      ['NOTICES.txt', bundler.notices()],
    ],
  );
  write(files);
  for (const name of kitFiles('dist').map((path) => path.slice('dist/'.length)))
    if (!files.has(name) && !prepared.has(name) && !name.startsWith('.'))
      rmSync(builtFile(name), { force: true });
}

build().catch((error: Error) => {
  console.error(error instanceof UsageError ? error.message : `kmemlab could not be built: ${error.message}`);
  process.exitCode = error instanceof UsageError ? 2 : 3;
});
