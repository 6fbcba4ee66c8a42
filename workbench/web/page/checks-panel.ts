/** A result, told twice: in one line under the editor, and in full in its panel. */
import type { RubricExercise } from '../../../grader/course/rubric';
import { handoutPath, idOfPlace } from '../../../grader/course/site';
import { STATUS_WORDS } from '../../../grader/report/failure-view';
import { all, one } from '../../../grader/report/script/dom';
import { Viewer } from '../../../grader/report/script/viewer';
import { adviceNotes } from '../../../grader/report/terminal';
import { checksFailingFor, type ExerciseResult } from '../../../grader/score/results';
import { anchorOf } from '../../../harness/catalog/catalog';
import { isBlank, type Failure } from '../../../harness/explain/failure';
import { currentPart, MARKS, partsOf } from '../../parts';
import { failureView, linkedVerdict } from './failure-view';
import { fill, onClick } from './fill';
import type { Store } from './store';

const STATE_WORDS = {
  hidden: 'has only hidden checks',
  passed: 'passes',
  unfinished: 'is not written yet',
  failed: 'fails',
};

export const compileErrorIn = ({ causes }: ExerciseResult): Failure | undefined =>
  causes.find(({ rule }) => rule.id === 'code/compiles');

export class ChecksPanel {
  private readonly bar = one('#verdict');
  private readonly stale = one('#broken');
  private readonly cause = one('#cause');
  private readonly parts = one('#parts');
  private shown?: { exercise: RubricExercise; result: ExerciseResult; broken?: Failure };
  /** How many hints have been shown, by `exercise/part`. */
  private readonly seen: Record<string, number>;

  constructor(
    private readonly store: Store,
    reveal: () => void,
  ) {
    this.seen = { ...store.get<{ seen: Record<string, number> }>('hints')?.seen };
    onClick('[data-hint]', ({ dataset }) => {
      reveal();
      this.hint(dataset.hint ?? '');
    });
  }

  /** In place of a result: that there is none yet, or why there can be none. */
  say(message: string, isTrouble = false): void {
    this.shown = undefined;
    fill(this.bar, 'message', { message, isTrouble, canRetry: isTrouble });
    fill(this.cause, 'message', { message, isTrouble });
    fill(this.stale, 'broken', {});
    fill(this.parts, 'parts', {});
  }

  set isBusy(isBusy: boolean) {
    this.bar.ariaBusy = String(isBusy);
  }

  private hint(id: string): void {
    if (!this.shown) return;
    const { exercise } = this.shown;
    const key = `${exercise.id}/${id}`;
    this.seen[key] = Math.min(
      exercise.parts.find((part) => part.id === id)?.hints.length ?? 0,
      (this.seen[key] ?? 0) + 1,
    );
    this.store.set('hints', { seen: this.seen });
    this.draw();
    all(`[data-part="${id}"] .diagnosis`, this.parts).at(-1)?.focus();
  }

  /** Code that is being typed seldom compiles. The last result stays meanwhile, since it is what the student is reading. */
  show(exercise: RubricExercise, result: ExerciseResult): void {
    const broken = compileErrorIn(result);
    this.shown = { exercise, result: (broken && this.shown?.result) || result, broken };
    this.draw();
  }

  private draw(): void {
    if (!this.shown) return;
    const { exercise, result, broken } = this.shown;
    const parts = partsOf(result).map((part, i) => {
      const { hints } = exercise.parts[i];
      const seen = this.seen[`${exercise.id}/${part.id}`] ?? 0;
      return {
        ...part,
        mark: MARKS[part.state],
        words: STATE_WORDS[part.state],
        link: idOfPlace(`${handoutPath(exercise.id)}#${anchorOf(`Part ${part.number}: ${part.title}`)}`),
        checks: part.checks.map((check) => ({
          ...check,
          status: STATUS_WORDS[check.status],
          hasPassed: check.status === 'passed',
        })),
        hints: hints.slice(0, seen).map((text, n) => ({ text, label: `Hint ${n + 1} of ${hints.length}` })),
        hasMoreHints: seen < hints.length,
      };
    });
    const [cause] = result.causes;
    const [first, ...others] = checksFailingFor(result, 0);
    const view = {
      id: result.id,
      broken: broken && linkedVerdict(broken),
      parts,
      part: parts.find(({ id }) => id === currentPart(result)),
      isDone: !cause,
      notes: adviceNotes([result]),
      blank: cause && isBlank(cause) && cause,
      failure: cause &&
        !isBlank(cause) &&
        !compileErrorIn(result) && {
          ...failureView(cause),
          title: first.title,
          others,
        },
    };
    fill(this.bar, 'bar', view);
    fill(this.stale, 'broken', view);
    fill(this.parts, 'parts', view);
    if (fill(this.cause, 'cause', view)) for (const each of all('.viewer', this.cause)) new Viewer(each);
  }
}
