import { kitPackage } from '../files/kit';
import type { TypeProblem } from '../run/type-checker';
import type { RunDetails } from './results';

export function runDetails(submission: string, startedAt: number, typeErrors: TypeProblem[]): RunDetails {
  const seconds = (Date.now() - startedAt) / 1000;
  return {
    kmemlab: kitPackage().version,
    node: process.version,
    startedAt: new Date(startedAt).toISOString(),
    seconds,
    submission,
    typeErrors,
  };
}
