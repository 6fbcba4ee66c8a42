/** Checks on what a submission passes to `kmemlab/kernel`. */
import type { Wire } from '../kernel/host';
import { cut } from '../sandbox/cut';
import { common } from './common-rules';

function refuse(what: string, wanted: string, value: Wire): never {
  const shown = typeof value === 'bigint' ? `the bigint ${value}n` : cut(String(value), 60);
  const mixed = typeof value === (wanted.includes('bigint') ? 'number' : 'bigint');
  throw common.broken('kernel-api', `${what} must be ${wanted}, but was ${shown}.`, {
    misconception: mixed && 'bigint-mix',
  });
}

export function wholeNumber(value: Wire, what: string): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value + 0;
  return refuse(what, 'a whole number, zero or more', value);
}

export function u64(value: Wire, what: string): bigint {
  if (typeof value === 'bigint' && BigInt.asUintN(64, value) === value) return value;
  return refuse(what, 'a bigint from 0 to 2^64 - 1', value);
}
