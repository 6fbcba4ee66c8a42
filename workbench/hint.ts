import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RubricExercise, RubricPart } from '../grader/course/rubric';
import { exerciseIn, filesNeededBy } from '../grader/course/rubric';
import { WORK_ROOT } from '../grader/files/roots';
import { asJson, writeAtomically } from '../grader/files/write';
import { say } from '../grader/report/say';
import { localCourse, localSubmission } from '../grader/run/local';
import { runJob } from '../grader/run/run-job';
import { wrap } from '../harness/explain/plain-text';
import { UsageError } from '../harness/usage-error';
import { hintLines } from './hint-text';
import { currentPart } from './parts';
import { firstUnfinished } from './progress';

const SEEN_FILE = join(WORK_ROOT, 'kmemlab-out', 'hints.json');

/** How many hints have been shown, by `exercise/part`. Losing the file only starts them again. */
function seenSoFar(): Record<string, number> {
  try {
    return { ...(JSON.parse(readFileSync(SEEN_FILE, 'utf8')) as { seen: Record<string, number> }).seen };
  } catch {
    return {};
  }
}

function showNext({ id }: RubricExercise, part: RubricPart): void {
  const [seen, key] = [seenSoFar(), `${id}/${part.id}`];
  seen[key] = Math.min(part.hints.length, (Number(seen[key]) || 0) + 1);
  const more =
    seen[key] < part.hints.length
      ? 'Ask again for a more specific one.'
      : `That was the last. The handout is exercises/${id}/README.md.`;
  say([`${id}, part ${part.number}: ${part.title}`, ...hintLines(part, seen[key]), more].join('\n'));
  writeAtomically(SEEN_FILE, asJson({ formatVersion: 1, seen }));
}

export async function hint(id?: string, number?: string): Promise<void> {
  const course = localCourse();
  const exercises = id === undefined ? course.exercises : [exerciseIn(course, id)];
  if (number !== undefined) {
    const [exercise] = exercises;
    const part = exercise.parts.find((each) => String(each.number) === number || each.id === number);
    if (!part)
      throw new UsageError(
        `${exercise.id} has no part ${number}. It has: ${exercise.parts.map((each) => each.number).join(', ')}.`,
      );
    return showNext(exercise, part);
  }
  const result = await firstUnfinished(
    exercises,
    course,
    await localSubmission(filesNeededBy(exercises)),
    runJob,
  );
  if (!result)
    return say(
      wrap(`Every public check passes. For a hint on any part: npm run hint -- ${exercises[0].id} 2`).join(
        '\n',
      ),
    );
  const exercise = exerciseIn(course, result.id);
  showNext(exercise, exercise.parts.find((part) => part.id === currentPart(result)) ?? exercise.parts[0]);
}
