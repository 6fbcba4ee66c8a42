/** What plain Jest runs against in a student's repository. */
import { plannedChecks } from '../grader/course/planned-checks';
import { exerciseIn } from '../grader/course/rubric';
import { engineFor, programOf } from '../grader/run/load';
import { localCourse, localSubmission } from '../grader/run/local';
import '../grader/run/node-supplies';
import { inert, notACommand } from '../harness/explain/plain-text';
import { Session } from '../harness/testing/session';

export function localSession(log: (prints: string) => void): Session {
  const course = localCourse();
  return new Session({
    checksOf: (id) => plannedChecks(exerciseIn(course, id), course.seed),
    async load(id) {
      const exercise = exerciseIn(course, id);
      return programOf(await localSubmission(exercise.runs), exercise, engineFor(course));
    },
    placesAtOnce: true,
    onPrints: (prints) => log(inert(prints).trimEnd().split('\n').map(notACommand).join('\n')),
  });
}
