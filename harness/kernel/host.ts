/** The one door out of the sandbox. Not part of `kmemlab/kernel`'s interface. */

/** All that can cross. Anything richer crosses as a string that starts with a TAG. */
export type Wire = number | bigint | boolean | string | null | undefined;

export const TAG = { page: 'p', numbers: 'n', other: 'o', notExported: 'x' } as const;

/** The host's answer when the running call is over: it hit BUG(), a limit or a rule. */
export const HALT = '!';

// prettier-ignore
export const SERVICES = [
  'print', 'BUG', 'todo',
  'readU64', 'writeU64', 'memset', 'kmap', 'kunmap', 'kmapAddress',
  'readCr3', 'flushTlbRange', 'flushTlbAll',
  'allocBlock', 'freeBlock', 'zoneFreePages', 'wakeKswapd', 'reclaimPages', 'outOfMemory',
  'allocPages', 'freePages',
  'kmallocCache', 'kmemCacheAlloc', 'kmemCacheFree', 'virtToCache',
  'kmalloc', 'kfree', 'vmalloc', 'vfree',
] as const;

export type Service = (typeof SERVICES)[number];
export type HostFunction = (service: number, a?: Wire, b?: Wire, c?: Wire) => Wire;

const SERVICE_NUMBERS = Object.fromEntries(SERVICES.map((name, number) => [name, number]));

let host: HostFunction = () => {
  throw new Error(
    "'kmemlab/kernel' works only on the lab's machine. Use npm test, npm run replay or npm run debug.",
  );
};

export function connectHost(to: HostFunction): void {
  host = to;
}

export function callHost<Result extends Wire = undefined>(
  service: Service,
  a?: Wire,
  b?: Wire,
  c?: Wire,
): Result {
  const result = host(SERVICE_NUMBERS[service], a, b, c);
  if (result === HALT) throw new Error('The machine has halted');
  return result as Result;
}
