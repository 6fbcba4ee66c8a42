/** Explaining a failure has budgets in counted steps, not seconds, so that the result is the same on every machine. */

/** What the host spends on a fresh start, in steps. */
const STEPS_PER_PLAY = 150_000;

/** The cost of one play: the student's steps, and an estimate of the host's. */
export function costOfPlay(studentSteps: number, calls: number, hostStepsPerCall: number): number {
  return studentSteps + STEPS_PER_PLAY + hostStepsPerCall * calls;
}
