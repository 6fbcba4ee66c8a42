import type { Results } from '../score/results';
import { listChecks, summaryText } from './check-text';

/** The job fails above 1 MiB of JSON, in which a byte of text can take two. */
const TEXT_BYTES = 400_000;

export function prairielearn(results: Results): object {
  return {
    gradable: true,
    score: results.maxScore === 0 ? 0 : results.score / results.maxScore,
    message: summaryText(results),
    tests: listChecks(results, TEXT_BYTES).map(({ name, score, maxScore, text }) => ({
      name,
      points: score,
      max_points: maxScore,
      ...(text && { output: text }),
    })),
  };
}
