import { all, one } from '../../../grader/report/script/dom';
import type { Posed } from '../../../harness/quiz/pose';
import type { Checker } from '../workers/checker';
import { fill, messageOf, onClick } from './fill';
import type { Lane } from './lane';
import type { Work } from './work';

/** Predict what your own code does, and then see it. */
export class QuizPanel {
  private readonly output = one('#question');
  private questions: Posed[] = [];
  private index = 0;

  constructor(
    private readonly lane: Lane<Checker>,
    private readonly work: Work,
  ) {
    const select = one<HTMLSelectElement>('#quiz-exercises');
    one('#new-quiz').addEventListener('click', () => void this.draw(select.value.split(' ')));
    this.output.addEventListener('submit', (event) => {
      event.preventDefault();
      this.show(one<HTMLInputElement>('input', this.output).value);
    });
    onClick('[data-next-question]', () => {
      this.index++;
      this.show();
    });
  }

  private async draw(ids: string[]): Promise<void> {
    const say = (message: string, isTrouble = false): unknown =>
      fill(this.output, 'message', { message, isTrouble });
    say('Drawing questions from your code…');
    try {
      const questions = await this.lane.run((checker) => checker.quiz(new Map(this.work.sources), ids));
      if (!questions) return void say('');
      if (questions.length === 0)
        return void say('The quiz asks about code that works, and there is too little of it yet.');
      [this.questions, this.index] = [questions, 0];
      this.show();
    } catch (error) {
      say(messageOf(error), true);
    }
  }

  /** The answer is shown once there is a prediction, even an empty one. */
  private show(prediction?: string): void {
    const { questions, index, output } = this;
    fill(output, 'question', {
      ...questions[index],
      number: index + 1,
      count: questions.length,
      isLast: index === questions.length - 1,
      isAnswered: prediction !== undefined,
      prediction,
    });
    all('input, .diagnosis', output)[0].focus();
  }
}
