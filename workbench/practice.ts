import type { Course } from '../grader/course/course';
import type { Submission } from '../grader/intake/submission';
import { compiledPrograms, engineFor } from '../grader/run/load';
import { Random } from '../harness/machine/random';
import type { Posed } from '../harness/quiz/pose';
import { drawQuiz } from '../harness/quiz/quiz';

/** New questions on each file of the submission. None if too little of it works. */
export async function practiceQuestions(course: Course, submission: Submission): Promise<Posed[]> {
  const programs = await compiledPrograms(submission, engineFor(course));
  const subjects = Object.keys(submission.files).map((exercise) => ({ exercise, own: programs[exercise] }));
  return drawQuiz(subjects, new Random(String(Math.random()))).questions;
}
