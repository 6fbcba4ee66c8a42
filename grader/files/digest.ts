import { createHash } from 'node:crypto';

/** A fingerprint of anything that JSON can hold. */
export function digest(...values: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(values)).digest('hex').slice(0, 32);
}
