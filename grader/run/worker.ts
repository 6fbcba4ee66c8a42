/** A child process that runs one job at a time for a Pool. */
import './node-supplies';
import type { Job, Outcomes } from './job';
import { runJob } from './run-job';

export type Reply = ({ outcomes: Outcomes } | { fault: string }) & { residentBytes: number };

process.on('message', (job: Job) => {
  void runJob(job)
    .then(
      (outcomes) => ({ outcomes }),
      (error: Error) => ({ fault: error.name === 'GraderFault' ? error.message : String(error.stack) }),
    )
    .then((result) =>
      process.send?.(
        { ...result, residentBytes: process.memoryUsage.rss() } satisfies Reply,
        () => undefined,
      ),
    );
});

// However the parent ends, no worker outlives it.
process.on('disconnect', () => process.exit());
