/** Importing this gives the harness what it needs in Node. Each entry point does. */
import { readFileSync } from 'node:fs';
import { build, stop, transform } from 'esbuild';
import { supply } from '../../harness/supplies';
import { readKitFile } from '../files/kit';
import { builtFile } from '../files/roots';

let engine: WebAssembly.Module | undefined;

supply({
  bundler: { build, stop, transform },
  engine: () => (engine ??= new WebAssembly.Module(readFileSync(builtFile('engine.wasm')))),
  recording: (path) => readKitFile(`harness/recordings/${path}`),
});
