import type { Results } from '../score/results';

/** The last line of the output. Each exercise is a problem of its id; ids hold no colon, which Autolab would mangle. */
export function autolab({ exercises, late }: Results): string {
  const kept = (score: number): number => Math.round(score * (100 - (late?.percent ?? 0))) / 100;
  return `${JSON.stringify({ scores: Object.fromEntries(exercises.map(({ id, score }) => [id, kept(score)])) })}\n`;
}
