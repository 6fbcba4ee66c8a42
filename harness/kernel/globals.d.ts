/** What an exercise can use beside the language itself and `kmemlab/kernel`. Whatever is not here is not in the sandbox. */

type Print = (...values: unknown[]) => void;

// prettier-ignore
declare const console: Record<
  | 'log' | 'info' | 'warn' | 'error' | 'debug' | 'trace' | 'table' | 'dir' | 'dirxml' | 'assert' | 'clear'
  | 'count' | 'countReset' | 'group' | 'groupCollapsed' | 'groupEnd'
  | 'time' | 'timeLog' | 'timeEnd' | 'timeStamp' | 'profile' | 'profileEnd',
  Print
>;

/** The environment is empty and the clock stands still, so that a result is the same everywhere. */
declare const process: {
  env: Record<string, string | undefined>;
  argv: string[];
  platform: string;
  stdout: { write(text: string): boolean };
  stderr: { write(text: string): boolean };
  hrtime: { (since?: [number, number]): [number, number]; bigint(): bigint };
  uptime(): number;
  memoryUsage(): Record<'rss' | 'heapTotal' | 'heapUsed', number>;
};
declare const performance: { now(): number; mark: Print; measure: Print };
declare const global: typeof globalThis;

/** A Page stays the same Page in the copy. */
declare function structuredClone<T>(value: T): T;
declare function atob(text: string): string;
declare function btoa(text: string): string;
