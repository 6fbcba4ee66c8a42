/** Where each routine is called from, and the story of what must not happen there. */
import type { Violation } from '../../referee/rulebook';
import type { Event } from './memory';
import { rulebook } from './rules';

export type Context = 'interrupt' | 'spinlock' | 'writeback' | 'block I/O' | 'process';

export const CONTEXTS: Record<string, Context | undefined> = {
  packetBuffer: 'interrupt',
  sampleBuffer: 'spinlock',
  writebackBuffer: 'writeback',
  requestBuffer: 'block I/O',
};

const SLEEPS: Partial<Record<Context, string>> = {
  interrupt: 'in an interrupt handler, which is no task, so the scheduler can never come back to it.',
  spinlock: 'with a spinlock held. The next task that wants the lock spins for ever.',
};

export function objectionTo(event: Event, request: string, context: Context): Violation | undefined {
  const isInIo = context === 'block I/O';
  if (event === 'sleep' && SLEEPS[context])
    return rulebook.broken(
      'no-sleep',
      `${request} went to sleep ${SLEEPS[context]} Linux says "BUG: scheduling while atomic".`,
    );
  if (event === 'file system' && (context === 'writeback' || isInIo)) {
    const waits = isInIo
      ? 'whose write queues behind the very request that is waiting for this memory'
      : 'which needs the lock that writeback already holds';
    return rulebook.broken(
      'no-deadlock',
      `${request} had to reclaim. Reclaim asked the file system to write a dirty page, ${waits}. Neither can go on, and Linux reports a hung task.`,
    );
  }
  if (event === 'block I/O' && isInIo)
    return rulebook.broken(
      'no-deadlock',
      `${request} had to reclaim. Reclaim began to swap a page out, and that write queues behind the very request that is waiting for this memory. Linux reports a hung task.`,
    );
  if (event === 'reserve' && context !== 'interrupt') {
    const could = context === 'spinlock' ? 'could have done without' : 'could have waited';
    return rulebook.broken(
      'reserves',
      `${request} took from the emergency reserve, though its caller ${could}. The next packet finds the reserve empty, and Linux logs a "page allocation failure".`,
    );
  }
  if (event === 'last pages')
    return rulebook.broken(
      'reserves',
      `${request} took the very last pages, which reclaim itself needs in order to free any.`,
    );
  if (event === 'kill')
    return rulebook.broken(
      'no-kill',
      `${request} could not be served and would not fail, so the OOM killer ended a process.`,
    );
  return undefined;
}
