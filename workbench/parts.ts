/** How far an exercise has come, part by part. */
import type { CheckResult, ExerciseResult, PartResult } from '../grader/score/results';

export const isDone = ({ checks }: ExerciseResult): boolean =>
  checks.every(({ status }) => status === 'passed');

/** The id of the part with the first check to fix. */
export const currentPart = ({ checks }: ExerciseResult): string | undefined =>
  checks.find(({ status }) => status !== 'passed')?.part;

export const MARKS = { hidden: '?', passed: '✓', unfinished: '·', failed: '✗' };

export interface PartProgress extends PartResult {
  state: keyof typeof MARKS;
  checks: CheckResult[];
  passed: number;
}

function stateOf(checks: CheckResult[]): PartProgress['state'] {
  const open = checks.filter(({ status }) => status !== 'passed');
  if (checks.length === 0) return 'hidden';
  if (open.length === 0) return 'passed';
  return open.every(({ status }) => status === 'unfinished') ? 'unfinished' : 'failed';
}

export function partsOf(result: ExerciseResult): PartProgress[] {
  return result.parts.map((part) => {
    const checks = result.checks.filter((check) => check.part === part.id);
    const passed = checks.filter(({ status }) => status === 'passed').length;
    return { ...part, checks, passed, state: stateOf(checks) };
  });
}
