/** What plain Jest runs against in a student's repository. */
import '../grader/run/node-supplies';
import { planFor } from '../grader/run/job';
import { engineFor, programOf } from '../grader/run/load';
import { exerciseIn, localCourse, localSubmission } from '../grader/run/local';
import { inert, notACommand } from '../harness/explain/plain-text';
import { Session } from '../harness/testing/session';

export function localSession(log: (prints: string) => void): Session {
  const course = localCourse();
  return new Session({
    checksOf: (id) => planFor(exerciseIn(course, id), course.seed).checks,
    async load(id) {
      const exercise = exerciseIn(course, id);
      return programOf(await localSubmission(exercise.runs), exercise, engineFor(course));
    },
    placesAtOnce: true,
    onPrints: (prints) => log(inert(prints).trimEnd().split('\n').map(notACommand).join('\n')),
  });
}
