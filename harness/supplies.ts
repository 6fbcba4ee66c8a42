/** What the harness cannot have without a file system or a network. Node supplies it in one way, and a browser in another. */
import type * as esbuild from 'esbuild';

export interface Supplies {
  bundler: Pick<typeof esbuild, 'build' | 'transform' | 'stop'>;
  /** QuickJS, with the step counter that the build added. */
  engine(): WebAssembly.Module;
  /** The text of a file in `harness/recordings`. */
  recording(path: string): string;
}

let current: Supplies | undefined;

/** To be called once, before any submission is compiled. */
export function supply(supplies: Supplies): void {
  current = supplies;
}

export function supplies(): Supplies {
  if (!current) throw new Error('The harness was used before supply() was called');
  return current;
}
