import { dirname } from 'node:path';
import { buildSync } from 'esbuild';
import { UsageError } from '../../harness/usage-error';

/** An instructor's suite and the files that it imports, as one text that can be copied or fingerprinted. */
export function bundledSuite(path: string): string {
  try {
    const options = {
      bundle: true,
      format: 'esm',
      platform: 'node',
      write: false,
      logLevel: 'silent',
      tsconfigRaw: '{}',
    } as const;
    return buildSync({
      ...options,
      absWorkingDir: dirname(path),
      entryPoints: [path],
      external: ['kmemlab/*', '@jest/globals'],
    }).outputFiles[0].text;
  } catch (error) {
    throw new UsageError(`The suite ${path} does not compile: ${(error as Error).message}`);
  }
}
