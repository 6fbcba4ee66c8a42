import { idOfPlace } from '../../../grader/course/site';
import { verdict, viewer } from '../../../grader/report/failure-view';
import type { Failure } from '../../../harness/explain/failure';

/** Here the handout and the code are at hand, so a verdict links to them. */
export const linkedVerdict = (failure: Failure): object => ({
  ...verdict(failure),
  link: idOfPlace(failure.rule.handout),
});

export const FOLDED = { title: 'Your code', isOpen: false };

/** For the templates `viewer` and `verdict` together. */
export const failureView = (failure: Failure): object => ({
  ...linkedVerdict(failure),
  viewer: failure.replay && viewer(failure.replay, failure, FOLDED),
});
