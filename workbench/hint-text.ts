import type { RubricPart } from '../grader/course/rubric';
import { wrap } from '../harness/explain/plain-text';

/** The first `count` hints of a part. */
export function hintLines({ hints }: RubricPart, count: number): string[] {
  return hints.slice(0, count).flatMap((text, i) => wrap(`Hint ${i + 1} of ${hints.length}: ${text}`, '  '));
}
