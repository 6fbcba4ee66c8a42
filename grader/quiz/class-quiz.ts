/** A quiz on paper for each student of a class, on their own code. */
import { Random } from '../../harness/machine/random';
import { drawQuiz, type Quiz } from '../../harness/quiz/quiz';
import { byId, folderNames } from '../class/class-record';
import { readClass, type ClassFiles } from '../class/read-class';
import { workOf } from '../class/team-work';
import type { Course } from '../course/course';
import { checksOf, filesNeededBy, pointsOf } from '../course/rubric';
import type { Output } from '../files/output';
import { submissionWith } from '../intake/read-submission';
import { renderPage } from '../report/page';
import { startProgress } from '../report/progress-bar';
import { compiledPrograms, engineFor } from '../run/load';
import { referenceOf } from '../verify/samples';

export const ALL_QUIZZES = 'quizzes.html';

interface Sheet {
  id: string;
  name: string;
  quiz: Quiz;
}

/** Only a key is given the answers, so that no template can leak one. */
function page(title: string, sheets: Sheet[], isKey: boolean): string {
  const views = sheets.map(({ id, name, quiz: { questions, listing } }) => ({
    who: name && name !== id ? `${name} (${id})` : id,
    questions: questions.map(({ exercise, given, calls, ask, answer, figures }) => ({
      exercise,
      given,
      calls,
      ask,
      key: isKey && { answer, figures },
    })),
    listing: listing.map((each, i) => ({
      ...each,
      heading: each.file !== listing[i - 1]?.file && each.file,
    })),
  }));
  return renderPage('quiz', { title: `${title}: ${isKey ? 'key' : 'quiz'}`, sheets: views });
}

/** Returns how many students there are, and those who get no question on code of their own. */
export async function writeQuizzes(
  path: string,
  course: Course,
  files: ClassFiles,
  output: Output,
): Promise<{ count: number; withoutCode: string[] }> {
  const [ids, engine] = [filesNeededBy(course.exercises), engineFor(course)];
  const references = await compiledPrograms(
    submissionWith(Object.fromEntries(ids.map((id) => [id, referenceOf(id)]))),
    engine,
  );
  const wanted = { title: course.title, maxScore: pointsOf(course.exercises.flatMap(checksOf)) };
  const { teams, roster, close } = await readClass(path, ids, wanted, files);
  const sheets: Sheet[] = [];
  const add = (id: string, name: string, own: typeof references): void => {
    const subjects = ids.map((exercise) => ({
      exercise,
      own: own[exercise],
      reference: references[exercise],
    }));
    sheets.push({ id, name, quiz: drawQuiz(subjects, new Random(`${course.seed}/quiz/${id}`)) });
  };
  const progress = startProgress(teams.length, 'Read');
  try {
    for (const team of teams) {
      const { submission } = await workOf(team, ids);
      const own = submission ? await compiledPrograms(submission, engine) : {};
      for (const { submitter, person } of team.members)
        add(submitter.id, person?.name || submitter.name, own);
      progress.advance();
    }
  } finally {
    progress.stop();
    close();
  }
  const present = new Set(teams.flatMap(({ members }) => members.map(({ person }) => person)));
  for (const person of roster?.people ?? [])
    if (!present.has(person)) add(person.ids.find(Boolean) ?? person.name, person.name, {});

  const folders = folderNames(sheets.map(({ id }) => id));
  for (const [i, sheet] of sheets.entries()) {
    output.write(`students/${folders[i]}/quiz.html`, page(course.title, [sheet], false));
    output.write(`staff/${folders[i]}/key.html`, page(course.title, [sheet], true));
  }
  output.write(ALL_QUIZZES, page(course.title, sheets.sort(byId), false));
  return {
    count: sheets.length,
    withoutCode: sheets.filter(({ quiz }) => quiz.listing.length === 0).map(({ id }) => id),
  };
}
