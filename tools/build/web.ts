/** The parts of the lab in a browser that are the same for every course. */
import { readFileSync } from 'node:fs';
import { merged, type Files } from '../../grader/files/file-map';
import { kitFiles, readKitFile } from '../../grader/files/kit';
import type { Bundler } from './bundler';
import { mapStyle, pageStyle, styleSheet } from './styles';

const RECORDINGS = 'harness/recordings';

export async function webFiles(bundler: Bundler): Promise<Files> {
  const scripts = await bundler.forBrowser({
    lab: 'workbench/web/page/main.ts',
    checker: 'workbench/web/workers/checker.ts',
    'type-service': 'workbench/web/workers/type-service.ts',
    'service-worker': 'workbench/web/workers/service-worker.ts',
  });
  const traces = kitFiles(RECORDINGS)
    .filter((path) => path.endsWith('.trace'))
    .map((path) => [path.slice(RECORDINGS.length + 1), readKitFile(path)]);
  return merged(scripts, [
    ['lab.css', pageStyle() + mapStyle() + styleSheet('lab') + styleSheet('editor')],
    ['esbuild.wasm', readFileSync(require.resolve('esbuild-wasm/esbuild.wasm'))],
    ['recordings.json', JSON.stringify(Object.fromEntries(traces))],
  ]);
}
