import { callHost } from './host';

/** Reports that the caller broke your function's contract, and ends the call. It cannot be caught. */
export function BUG(message = ''): never {
  return callHost<never>('BUG', String(message));
}

/** Marks a blank that you have not filled in yet. */
export function todo(what: string): never {
  return callHost<never>('todo', String(what));
}
