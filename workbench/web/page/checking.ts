import type { RubricExercise } from '../../../grader/course/rubric';
import type { Site } from '../../../grader/course/site';
import type { ExerciseResult } from '../../../grader/score/results';
import { isBlank } from '../../../harness/explain/failure';
import type { Sources } from '../../../harness/sandbox/imports';
import type { Checker } from '../workers/checker';
import { messageOf } from './fill';
import type { Lane } from './lane';
import { checkerLane } from './threads';

/** How long the typing must pause before the checks run, and before the slower search for suspects. */
const [BEFORE_CHECKS_MS, BEFORE_SUSPECTS_MS] = [120, 500];

export interface Listener {
  onResult(result: ExerciseResult): void;
  onTrouble(message: string): void;
}

/** Runs the public checks as the student types. A result is told only while it is that of the code as it stands. */
export class Checking {
  private readonly checks: Lane<Checker>;
  private readonly suspects: Lane<Checker>;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    site: Site,
    private readonly listener: Listener,
  ) {
    [this.checks, this.suspects] = [checkerLane(site), checkerLane(site)];
  }

  request(exercise: RubricExercise, sources: Sources, isTyping: boolean): void {
    clearTimeout(this.timer);
    this.checks.forget();
    this.suspects.forget();
    this.timer = setTimeout(
      () => void this.check(exercise.id, new Map(sources)),
      isTyping ? BEFORE_CHECKS_MS : 0,
    );
  }

  private async check(id: string, sources: Sources): Promise<void> {
    try {
      const result = await this.checks.run((checker) => checker.check(sources, id, false));
      if (!result) return;
      this.listener.onResult(result);
      const [cause] = result.causes;
      // While the student reads the handout there is time to start the second worker.
      if (cause && isBlank(cause)) void this.suspects.run(() => Promise.resolve()).catch(() => undefined);
      if (cause?.replay && !isBlank(cause))
        this.timer = setTimeout(() => void this.findSuspects(id, sources), BEFORE_SUSPECTS_MS);
    } catch (error) {
      this.listener.onTrouble(messageOf(error));
    }
  }

  private async findSuspects(id: string, sources: Sources): Promise<void> {
    // The failure is already shown, and stays if the search goes wrong.
    const result = await this.suspects
      .run((checker) => checker.check(sources, id, true))
      .catch(() => undefined);
    if (result) this.listener.onResult(result);
  }
}
