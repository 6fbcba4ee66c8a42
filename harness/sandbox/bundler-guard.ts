/**
 * The bundler runs outside the step counter, and some texts make it run for ever or overflow
 * its stack. It is shared by everything in this process, so it gets one job at a time and is restarted if need be.
 */
import { type Supplies, supplies } from '../supplies';

type Job<T> = (bundler: Supplies['bundler']) => Promise<T>;

/** Honest code takes milliseconds. */
const PATIENCE_MS = 4000;

/** The text is to blame: it defeated a fresh bundler twice, while a plain text did not. */
export class BundlerDefeated extends Error {}

const GAVE_OUT = Symbol('gave out');

async function once<T>(job: Job<T>): Promise<T | typeof GAVE_OUT> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const tooLong = new Promise<typeof GAVE_OUT>(
    (resolve) => (timer = setTimeout(resolve, PATIENCE_MS, GAVE_OUT)),
  );
  const ended = job(supplies().bundler).catch((error: Error): typeof GAVE_OUT => {
    if (/service (was stopped|is no longer running)/.test(error.message)) return GAVE_OUT;
    throw error;
  });
  const result = await Promise.race([ended, tooLong]).finally(() => clearTimeout(timer));
  if (result === GAVE_OUT) await supplies().bundler.stop();
  return result;
}

async function twice<T>(job: Job<T>): Promise<T> {
  for (let attempt = 0; attempt < 2; attempt++) {
    const result = await once(job);
    if (result !== GAVE_OUT) return result;
    if ((await once(({ transform }) => transform('0'))) === GAVE_OUT)
      throw new Error('The bundler does not respond');
  }
  throw new BundlerDefeated();
}

let queue: Promise<unknown> = Promise.resolve();

export function guarded<T>(job: Job<T>): Promise<T> {
  const result = queue.then(() => twice(job));
  queue = result.catch(() => undefined);
  return result;
}
