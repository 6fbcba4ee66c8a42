/** `npm run quiz`: predict what your own code does, and then see it. */
import { createInterface } from 'node:readline';
import { exerciseIn, filesNeededBy } from '../grader/course/rubric';
import { paintFor } from '../grader/report/say';
import { localCourse, localSubmission } from '../grader/run/local';
import { paragraphs } from '../harness/explain/failure-text';
import { figureLines } from '../harness/explain/figure-text';
import { wrap } from '../harness/explain/plain-text';
import { UsageError } from '../harness/usage-error';
import { practiceQuestions } from './practice';

export async function practise(id?: string): Promise<void> {
  const [course, paint] = [localCourse(), paintFor(process.stdout)];
  const ids = filesNeededBy(id === undefined ? course.exercises : [exerciseIn(course, id)]);
  const questions = await practiceQuestions(course, await localSubmission(ids));
  if (questions.length === 0)
    throw new UsageError(
      'The quiz asks about code that works, and there is too little of it yet. Go on with `npm run watch`.',
    );
  const input = createInterface({ input: process.stdin });
  const predictions = input[Symbol.asyncIterator]();
  for (const [i, { exercise, given, calls, ask, answer, figures }] of questions.entries()) {
    const lines = paragraphs(
      [paint.bold(`${i + 1} of ${questions.length}: ${exercise}`), ...wrap(given)],
      calls.map((call) => `  ${call}`),
      wrap(ask),
    );
    process.stdout.write(`\n${lines.join('\n')}\nYour prediction, then Enter: `);
    if ((await predictions.next()).done) break;
    console.log(
      [
        '',
        ...paragraphs(
          [paint.good(`Your code's answer: ${answer}`)],
          ...figures.map((figure) => figureLines(figure, paint)),
        ),
      ].join('\n'),
    );
  }
  input.close();
}
