import type { Results } from '../score/results';
import { listChecks, summaryText } from './check-text';

/** Gradescope states no limit. This is far more than anyone reads. */
const TEXT_BYTES = 500_000;

/** Gradescope would render HTML by default, so every text is marked as plain. */
export const PLAIN_TEXT = { output_format: 'text', test_output_format: 'text', test_name_format: 'text' };

export function gradescope(results: Results): object {
  return {
    score: results.score,
    execution_time: Math.round(results.run.seconds),
    output: summaryText(results),
    ...PLAIN_TEXT,
    visibility: 'visible',
    stdout_visibility: 'hidden',
    tests: listChecks(results, TEXT_BYTES).map(({ exercise, name, status, score, maxScore, text, id }) => ({
      name,
      number: `${results.exercises.indexOf(exercise) + 1}.${exercise.checks.findIndex((check) => check.id === id) + 1}`,
      status: status === 'passed' ? 'passed' : 'failed',
      score,
      max_score: maxScore,
      output: text,
    })),
  };
}
