import { SingleBar } from 'cli-progress';

export interface Progress {
  advance(): void;
  stop(): void;
}

const LINES_IN_A_LOG = 20;

/** A bar on a terminal, and some plain lines in a log. */
export function startProgress(total: number, verb = 'Graded'): Progress {
  if (process.stderr.isTTY && !process.env.CI) {
    const bar = new SingleBar({
      format: '[{bar}] {value}/{total}, about {eta_formatted} left',
      etaBuffer: 40,
      clearOnComplete: true,
      linewrap: true,
    });
    bar.start(total, 0);
    return { advance: () => bar.increment(), stop: () => bar.stop() };
  }
  const startedAt = Date.now();
  let done = 0;
  return {
    advance() {
      if (++done % Math.ceil(total / LINES_IN_A_LOG) !== 0 && done < total) return;
      const secondsLeft = Math.round(((Date.now() - startedAt) * (total - done)) / done / 1000);
      process.stderr.write(`${verb} ${done}/${total}, about ${secondsLeft} s left\n`);
    },
    stop: () => undefined,
  };
}
