/** What the templates `viewer` and `verdict` are given, in a report and in the lab in a browser. */
import { isSameLine, type Failure, type Replay } from '../../harness/explain/failure';
import { replayCommand } from '../../harness/explain/failure-text';
import { madeNoCall } from '../../harness/explain/narrate';
import { type Status } from '../score/results';

export const STATUS_WORDS: Record<Status, string> = {
  passed: 'passed',
  failed: 'failed',
  unfinished: 'not written yet',
  crashed: 'crashed',
  limit: 'ran into a limit',
  missing: 'file missing',
  'not-compiled': 'did not compile',
};

/** How the listing of the code is headed, and whether it is unfolded. */
const YOUR_CODE = { title: 'Your code', isOpen: true };

export function viewer(replay: Replay, failure?: Failure, code = YOUR_CODE): object {
  const steps = replay.steps.map((step, i) => {
    const isLast = i === replay.steps.length - 1;
    return { ...step, isLast, hasFailed: isLast && !!failure };
  });
  const { suspects = [] } = failure ?? {};
  const listing = replay.listing?.map((each, i, all) => ({
    ...each,
    heading: each.file !== all[i - 1]?.file && each.file,
    isAfterGap: each.line !== all[i - 1]?.line + 1,
    isRun: steps.at(-1)?.ran?.includes(i),
    isSuspect: suspects.some((suspect) => isSameLine(suspect, each)),
  }));
  return {
    ...replay,
    steps,
    listing,
    code,
    hasSuspects: suspects.length > 0,
    command: replayCommand(replay),
  };
}

export const verdict = (failure: Failure): object => ({
  ...failure,
  location: isSameLine(failure.location, failure.suspects?.[0]) ? undefined : failure.location,
});

/** For the template `story`: some calls from their start, and how they end. `told` is the verdict on a failure. */
export function storyView(replay: Replay, failure?: Failure, told = verdict, code = YOUR_CODE): object {
  return {
    viewer: { ...viewer(replay, failure, code), startsAtFirst: true },
    failure: failure && told(failure),
    isIdle: madeNoCall(replay),
  };
}
