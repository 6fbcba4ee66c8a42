/** The result record as one page. */
import { isBlank, type Failure } from '../../harness/explain/failure';
import { checksFailingFor, outOf, type ExerciseResult, type Results } from '../score/results';
import { sumOf } from '../score/score';
import { STATUS_WORDS, verdict, viewer } from './failure-view';
import { handoutSection } from './handout-section';
import { renderPage } from './page';
import { adviceNotes, lateNote } from './terminal';

const WITHHELD = {
  full: '',
  rule: 'For a hidden check, this course shows the rule and a hint.',
  score: 'For a hidden check, this course shows only the score.',
};

export const verdictWithHandout = (failure: Failure): object => ({
  ...verdict(failure),
  section: handoutSection(failure.rule.handout),
});

function exerciseView(exercise: ExerciseResult): object {
  const anchor = (cause: number): string => `${exercise.id}-cause-${cause + 1}`;
  return {
    ...exercise,
    points: outOf(exercise),
    isFull: exercise.score === exercise.maxScore,
    parts: exercise.parts.map((part) => {
      const checks = exercise.checks.filter((check) => check.part === part.id);
      return {
        ...part,
        points: outOf(part),
        isFull: checks.every(({ status }) => status === 'passed'),
        checks: checks.map((check) => ({
          ...check,
          points: outOf(check),
          hasPassed: check.status === 'passed',
          status: STATUS_WORDS[check.status],
          link: check.cause === undefined ? undefined : anchor(check.cause),
        })),
      };
    }),
    causes: exercise.causes.map((cause, i) => {
      const [first, ...others] = checksFailingFor(exercise, i);
      return {
        ...verdictWithHandout(cause),
        anchor: anchor(i),
        title: first.title,
        isFirst: i === 0,
        cost: sumOf([first, ...others]).maxScore,
        others,
        viewer: cause.replay && !isBlank(cause) && viewer(cause.replay, cause),
      };
    }),
  };
}

export function htmlReport(results: Results): string {
  const first = results.exercises.find(({ causes }) => causes.length > 0);
  return renderPage('report', {
    title: `${results.course}: ${results.pending ? 'not scored yet' : outOf(results)}`,
    results,
    notes: [
      !results.steps && lateNote(results),
      WITHHELD[results.feedback],
      ...adviceNotes(results.exercises),
      ...results.notes.filter((note) => !results.pending?.includes(note)),
    ].filter(Boolean),
    first: first && {
      anchor: `${first.id}-cause-1`,
      exercise: first.id,
      title: checksFailingFor(first, 0)[0].title,
    },
    exercises: results.exercises.map(exerciseView),
  });
}
