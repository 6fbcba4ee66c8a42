/** Gives the harness what it needs in a worker. */
import { build, initialize, stop, transform } from 'esbuild-wasm';
import { supply, type Supplies } from '../../../harness/supplies';
import { fetchData } from '../fetch-data';

/** The page compiles these once, for all its workers. */
export type Modules = Record<'engine' | 'esbuild', WebAssembly.Module>;

let recordings: Record<string, string> | undefined;

/** To be awaited before anything that plays a recorded workload. */
export async function loadRecordings(): Promise<void> {
  recordings ??= (await (await fetchData('recordings.json', location.href)).json()) as Record<string, string>;
}

export async function startSupplies(modules: Modules): Promise<void> {
  // In a worker of its own, so that the bundler's guard can end it.
  const startBundler = async (): Promise<void> => {
    await initialize({ wasmModule: modules.esbuild, worker: true });
    await transform('0');
  };
  await startBundler();
  supply({
    bundler: { build, transform, stop: () => stop().then(startBundler) } as Supplies['bundler'],
    engine: () => modules.engine,
    recording(path) {
      if (!recordings) throw new Error('The recordings are not loaded');
      return recordings[path];
    },
  });
}
