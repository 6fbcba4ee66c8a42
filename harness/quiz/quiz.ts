/** Draws the questions of one quiz: few enough for ten minutes, with no more code than fits on one page. */
import { byLine, isSameLine } from '../explain/failure';
import type { Random } from '../machine/random';
import { exerciseNamed } from '../referee/registry';
import type { Program, SourceLocation } from '../sandbox/engine';
import { pose, type Posed } from './pose';

const [QUESTIONS, MOST_TRIES] = [5, 40];
/** Printed rows of code, in two columns of this many characters. */
const [MOST_ROWS, COLUMN] = [90, 62];

export interface Subject {
  exercise: string;
  /** Absent if there is no code that compiles. */
  own?: Program;
  /** Answers what the rules alone decide, where the student's code cannot. */
  reference?: Program;
}

export interface Quiz {
  questions: Posed[];
  listing: SourceLocation[];
}

const rowsOf = (lines: SourceLocation[]): number =>
  lines.reduce((sum, { text }) => sum + Math.ceil((text.length + 1) / COLUMN), 0);

export function drawQuiz(subjects: Subject[], random: Random): Quiz {
  const quiz: Quiz = { questions: [], listing: [] };
  const add = (question?: Posed): boolean => {
    if (!question || quiz.questions.length === QUESTIONS) return false;
    const isNew = !quiz.questions.some(({ calls }) => calls.join() === question.calls.join());
    const listing = [
      ...quiz.listing,
      ...question.listing.filter((line) => !quiz.listing.some((each) => isSameLine(each, line))),
    ];
    if (!isNew || rowsOf(listing) > MOST_ROWS) return false;
    quiz.questions.push(question);
    quiz.listing = listing.sort(byLine);
    return true;
  };
  const makers = subjects.flatMap((subject) =>
    (exerciseNamed(subject.exercise).questions ?? []).map((make) => ({ ...subject, make })),
  );
  const posedFor = ({ exercise, own, reference, make }: (typeof makers)[0]): ReturnType<typeof pose> => {
    const question = make(random);
    const posed = own && pose(exercise, question, own, random);
    if (posed || question.isOpen || !reference) return posed;
    // The reference's code is never shown.
    const plain = pose(exercise, question, reference, random)?.plain;
    return plain && { plain };
  };
  const [all, isOpen] = [
    random.shuffled(makers),
    ({ make }: (typeof makers)[0]): boolean => !!make(random).isOpen,
  ];
  const [open, fixed] = [all.filter(isOpen), all.filter((maker) => !isOpen(maker))];
  const withCode = [...open, ...fixed].filter(({ own }) => own);
  // Questions on the student's own choices come first, while there is room for their code.
  open.some((maker) => add(posedFor(maker)?.plain));
  [...withCode, ...withCode].some((maker) => add(posedFor(maker)?.marked));
  const rest = [...open.slice(1), ...fixed, ...open.slice(0, 1)];
  for (let n = 0; rest.length > 0 && n < MOST_TRIES && quiz.questions.length < QUESTIONS; n++)
    add(posedFor(rest[n % rest.length])?.plain);
  return quiz;
}
