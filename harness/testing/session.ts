/** One run of some suites against one submission: the harness's side of the bridge. */
import { firstFault } from '../explain/explain';
import { isBlank, undiagnosed } from '../explain/failure';
import { failureLines } from '../explain/failure-text';
import { NO_PAINT, wrap } from '../explain/plain-text';
import { Random } from '../machine/random';
import { common } from '../referee/common-rules';
import type { Value } from '../referee/moves';
import { exerciseNamed } from '../referee/registry';
import { Violation } from '../referee/rulebook';
import { cut } from '../sandbox/cut';
import type { Program } from '../sandbox/engine';
import type { Bridge, CheckBody, Growth, Setup } from './bridge';
import { scenarioOf, TOOLS } from './setup';
import { Subject, type ExerciseOutcome } from './subject';
import { Failed, Trial, type TrialPlan } from './trial';

export interface PlannedCheck {
  id: string;
  title: string;
  /** The number of its part. */
  part?: number;
  isPublic?: boolean;
  /** Fixes its scenarios. Undefined if this run leaves the check out. */
  seed?: string;
}

export interface SessionOptions {
  checksOf(exercise: string): PlannedCheck[];
  /** The exercise's compiled code, or the reason why there is none. */
  load(exercise: string): Promise<Program | Violation>;
  /** For when only pass or fail matters: explains nothing, and runs no check after one that failed. */
  stopAtFirstFailure?: boolean;
  /** For when only the score matters: runs every check, and explains nothing. */
  isScoreOnly?: boolean;
  /** For when each failure is printed as it happens: the first gets its suspects at once. */
  placesAtOnce?: boolean;
  onPrints?(prints: string): void;
}

const SEED_AFTER_A_FAILURE = 'after a failure';

export const HIDDEN_FRAME = '    at <anonymous>:0:0';

/** What Jest is given for a check that failed. Its message is what plain Jest prints. */
export class RuleBroken extends Error {
  constructor(
    readonly causeIndex: number,
    lines: string[],
  ) {
    super(lines.map((line) => line.slice(2)).join('\n'));
    // The harness's stack would bury the explanation. Jest needs one frame to keep the text whole, and hides this one.
    this.stack = `${this.message}\n${HIDDEN_FRAME}`;
  }
}

const isJestAssertion = (error: unknown): error is Error =>
  typeof error === 'object' && error !== null && 'matcherResult' in error;

/** The function whose todo() was reached, if that is why the check failed. */
const unwrittenIn = (error: unknown): string | undefined =>
  error instanceof Failed && error.violation.rule === 'code/finished'
    ? error.fault?.scenario.calls.at(-1)?.op
    : undefined;

export class Session implements Bridge {
  readonly tools = TOOLS;
  private readonly subjects = new Map<string, Subject>();
  private running?: Trial;

  constructor(private readonly options: SessionOptions) {}

  private planned(exercise: string, check: string): PlannedCheck {
    const planned = this.options.checksOf(exercise).find(({ id }) => id === check);
    if (!planned)
      throw new Error(
        `A suite has the check '${check}', which neither the manifest of ${exercise} nor course.json declares.`,
      );
    return planned;
  }

  titleOf(exercise: string, check: string): string | undefined {
    const { title, seed } = this.planned(exercise, check);
    return seed === undefined ? undefined : title;
  }

  async load(exercise: string): Promise<void> {
    if (!this.subjects.has(exercise))
      this.subjects.set(exercise, new Subject(await this.options.load(exercise)));
  }

  private subject(exercise: string): Subject {
    const subject = this.subjects.get(exercise);
    if (!subject) throw new Error('play() belongs inside a check or a test.');
    return subject;
  }

  private trial(exercise: string, plan: Partial<TrialPlan> = {}): Trial {
    const subject = this.subject(exercise);
    if (subject.code instanceof Violation) throw new Failed(subject.code);
    const parts = this.options.checksOf(exercise).flatMap(({ part }) => part ?? []);
    return new Trial(subject, subject.code, exercise, exerciseNamed(exercise), {
      parts,
      unwritten: new Set(),
      ...plan,
    });
  }

  /** Finds, shrinks and words the cause, unless it is known. */
  private broken(subject: Subject, { violation, fault }: Failed, part?: number): RuleBroken {
    const { causes, code } = subject;
    const known = causes.failures.length;
    const isExplained = fault && !(code instanceof Violation) && !this.options.stopAtFirstFailure;
    const first = isExplained && firstFault(code, fault);
    const replayable = first && !this.options.isScoreOnly ? { program: code, fault: first } : undefined;
    const index = causes.add(first ? first.violation : violation, replayable);
    for (const each of [violation, first ? first.violation : violation]) subject.charge(each, part);
    if (replayable && known === 0 && this.options.placesAtOnce) causes.place(replayable.program, index);
    for (const { op } of fault?.scenario.calls.slice(-1) ?? []) subject.faulty.add(op);
    const failure = index === 0 ? causes.failures[0] : undiagnosed(causes.failures[index]);
    const place = failure.location ? `${failure.location.file}:${failure.location.line}` : '';
    if (index < known)
      return new RuleBroken(index, wrap(`The same cause as above: ${failure.rule.id}.`, '  '));
    return new RuleBroken(
      index,
      isBlank(failure) ? wrap(`${failure.message}\n${place}`.trim(), '  ') : failureLines(failure, NO_PAINT),
    );
  }

  /** Undefined if the body ran to its end, and otherwise what it threw. */
  private async attempt(
    exercise: string,
    { id, seed, part, isPublic }: PlannedCheck,
    body: CheckBody,
    unwritten: string[],
  ): Promise<{ trial?: Trial; error?: unknown }> {
    let trial: Trial | undefined;
    try {
      this.running = trial = this.trial(exercise, { part, isPublic, unwritten: new Set(unwritten) });
      await body(new Random(`${seed}/${exercise}/${id}`));
      return { trial };
    } catch (error) {
      return { trial, error: error ?? new Error('A suite threw nothing') };
    } finally {
      this.running = undefined;
    }
  }

  /** Runs the check again without the functions that are not written. Each that the part is about has an equal share. */
  private async shareOfFinished(
    exercise: string,
    check: PlannedCheck,
    body: CheckBody,
    first: string,
  ): Promise<number> {
    const { operations } = exerciseNamed(exercise);
    const about = Object.keys(operations).filter((op) => operations[op].parts?.includes(check.part ?? 0));
    for (const unwritten = [first]; about.some((op) => !unwritten.includes(op));) {
      const { trial, error } = await this.attempt(exercise, check, body, unwritten);
      const tallies = [...(trial?.tally.values() ?? [])];
      if (!error)
        return tallies.filter(({ wanted, made }) => 2 * made > wanted).length / Math.max(1, tallies.length);
      const next = unwrittenIn(error);
      if (next === undefined || unwritten.includes(next)) break;
      unwritten.push(next);
    }
    return 0;
  }

  async runCheck(exercise: string, id: string, body: CheckBody): Promise<void> {
    const subject = this.subject(exercise);
    if (Object.hasOwn(subject.checks, id))
      throw new Error(`The check '${id}' of ${exercise} is in the suites twice.`);
    if (this.options.stopAtFirstFailure && subject.causes.failures.length > 0) return;
    const planned = this.planned(exercise, id);
    // How far a known mistake reaches into other checks is a matter of chance, which must be the same in every course.
    const isKnownWrong = subject.causes.failures.length > 0 && !planned.isPublic;
    const check = isKnownWrong ? { ...planned, seed: SEED_AFTER_A_FAILURE } : planned;
    const { trial, error } = await this.attempt(exercise, check, body, []);
    const prints = trial?.prints.toString() ?? '';
    const unwritten = unwrittenIn(error);
    const share = !error
      ? 1
      : unwritten === undefined
        ? 0
        : await this.shareOfFinished(exercise, check, body, unwritten);
    if (share === 1) return void (subject.checks[id] = { prints });
    if (error instanceof Failed) {
      const broken = this.broken(subject, error, check.part);
      subject.checks[id] = { cause: broken.causeIndex, prints, ...(share > 0 && { share }) };
      throw broken;
    }
    // Any other error is the suite's fault or the grader's. It leaves the check with no outcome, and never a zero.
    if (isJestAssertion(error))
      subject.checks[id] = { cause: subject.causes.add(unmetExpectation(error)), prints };
    throw error;
  }

  play(exercise: string, setup: Setup, growth?: Growth): Value[] {
    try {
      const { values, prints } = (this.running ?? this.trial(exercise)).play(
        scenarioOf(exercise, setup, growth),
      );
      if (prints) this.options.onPrints?.(prints);
      return values;
    } catch (error) {
      // A test that is not a check has nobody else to put its failure into words.
      throw error instanceof Failed && !this.running ? this.broken(this.subject(exercise), error) : error;
    }
  }

  explore(exercise: string, random: Random): void {
    (this.running ?? this.trial(exercise)).explore(random);
  }

  /** To be called once, when every check has run. */
  place(): void {
    for (const [id, subject] of this.subjects) subject.place(this.options.checksOf(id));
  }

  outcomes(): Record<string, ExerciseOutcome> {
    return Object.fromEntries([...this.subjects].map(([id, subject]) => [id, subject.outcome()]));
  }
}

function unmetExpectation({ message }: Error): Violation {
  // eslint-disable-next-line no-control-regex -- Jest colours its messages when it has a terminal
  return common.broken('expectation', cut(message.replace(/\x1b\[\d+m/g, ''), 1000));
}
