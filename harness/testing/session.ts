/** One run of some suites against one submission: the harness's side of the bridge. */
import { faultAt, firstFault } from '../explain/explain';
import { type Failure, isBlank, undiagnosed } from '../explain/failure';
import { failureLines } from '../explain/failure-text';
import { NO_PAINT, wrap } from '../explain/plain-text';
import { Random } from '../machine/random';
import { common } from '../referee/common-rules';
import { SKIPPED, type Value } from '../referee/exercise';
import { play, type Played } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import { Violation } from '../referee/rulebook';
import type { Program } from '../sandbox/engine';
import { Prints } from '../sandbox/prints';
import type { Scenario } from '../scenario/scenario';
import type { Bridge, CheckBody, Growth, Setup } from './bridge';
import { Causes } from './causes';
import { scenarioOf, TOOLS } from './setup';

export interface PlannedCheck {
  id: string;
  title: string;
  /** The number of its part. */
  part?: number;
  /** Fixes its scenarios. Undefined if this run leaves the check out. */
  seed?: string;
}

export interface SessionOptions {
  checksOf(exercise: string): PlannedCheck[];
  /** The exercise's compiled code, or the reason why there is none. */
  load(exercise: string): Promise<Program | Violation>;
  /** For when only pass or fail matters: explains nothing, and runs no check after one that failed. */
  stopAtFirstFailure?: boolean;
  onPrints?(prints: string): void;
}

export interface CheckOutcome {
  /** An index into the exercise's failures. Undefined if the check passed. */
  cause?: number;
  prints: string;
}

/** What happened to one exercise. A check that never reported is absent. */
export interface ExerciseOutcome {
  checks: Record<string, CheckOutcome>;
  failures: Failure[];
}

export const HIDDEN_FRAME = '    at <anonymous>:0:0';

/** What `play` throws at the suite. Its message is what plain Jest prints. */
class RuleBroken extends Error {
  constructor(
    readonly causeIndex: number,
    lines: string[],
  ) {
    super(lines.map((line) => line.slice(2)).join('\n'));
    // The harness's stack would bury the explanation. Jest needs one frame to keep the text whole, and hides this one.
    this.stack = `${this.message}\n${HIDDEN_FRAME}`;
  }
}

interface Subject {
  code: Program | Violation;
  causes: Causes;
  checks: Record<string, CheckOutcome>;
}

const isJestAssertion = (error: unknown): error is Error =>
  typeof error === 'object' && error !== null && 'matcherResult' in error;

export class Session implements Bridge {
  readonly tools = TOOLS;
  private readonly subjects = new Map<string, Subject>();
  private running?: { prints: Prints; steps: number; part?: number };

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
    if (this.subjects.has(exercise)) return;
    this.subjects.set(exercise, {
      code: await this.options.load(exercise),
      causes: new Causes(),
      checks: {},
    });
  }

  private subject(exercise: string): Subject {
    const subject = this.subjects.get(exercise);
    if (!subject) throw new Error('play() belongs inside a check or a test.');
    return subject;
  }

  private broken({ causes }: Subject, ...cause: Parameters<Causes['add']>): RuleBroken {
    const known = causes.failures.length;
    const index = causes.add(...cause);
    const failure = index === 0 ? causes.failures[0] : undiagnosed(causes.failures[index]);
    return new RuleBroken(
      index,
      index < known
        ? wrap(`The same cause as above: ${failure.rule.id}.`, '  ')
        : isBlank(failure)
          ? wrap(
              `${failure.message}\n${failure.location ? `${failure.location.file}:${failure.location.line}` : ''}`.trim(),
              '  ',
            )
          : failureLines(failure, NO_PAINT),
    );
  }

  async runCheck(exercise: string, check: string, body: CheckBody): Promise<void> {
    const subject = this.subject(exercise);
    if (Object.hasOwn(subject.checks, check))
      throw new Error(`The check '${check}' of ${exercise} is in the suites twice.`);
    if (this.options.stopAtFirstFailure && subject.causes.failures.length > 0) return;
    const { seed, part } = this.planned(exercise, check);
    const { prints } = (this.running = { prints: new Prints(), steps: 0, part });
    try {
      if (subject.code instanceof Violation) throw this.broken(subject, subject.code);
      await body(new Random(`${seed}/${exercise}/${check}`));
      subject.checks[check] = { prints: prints.toString() };
    } catch (error) {
      // Any other error is the suite's fault or the grader's. It leaves the check with no outcome, and never a zero.
      const cause =
        error instanceof RuleBroken
          ? error.causeIndex
          : isJestAssertion(error)
            ? subject.causes.add(unmetExpectation(error))
            : undefined;
      if (cause !== undefined) subject.checks[check] = { cause, prints: prints.toString() };
      throw error;
    } finally {
      this.running = undefined;
    }
  }

  play(exercise: string, setup: Setup, growth?: Growth): Value[] {
    const subject = this.subject(exercise);
    const { code } = subject;
    if (code instanceof Violation) throw this.broken(subject, code);
    const scenario = scenarioOf(exercise, setup, growth);

    const stepsPerCheck = Math.max(0, code.limits.stepsPerCheck - (this.running?.steps ?? 0));
    const program = { ...code, limits: { ...code.limits, stepsPerCheck } };
    const { values, failure, prints, totalSteps } = playForPart(program, scenario, this.running?.part);
    if (this.running) this.running.steps += totalSteps;
    this.running?.prints.add(prints);
    if (!failure) {
      if (prints) this.options.onPrints?.(prints);
      return values.map((value) => (value === SKIPPED ? undefined : value));
    }
    // A check that used up all its steps would take as long again to replay, and no few calls would show why.
    if (this.options.stopAtFirstFailure || totalSteps >= stepsPerCheck)
      throw this.broken(subject, failure.violation);
    const fault = firstFault(
      code,
      faultAt(failure.inSmaller && scenario.growth ? scenario.growth.smaller : scenario, failure),
    );
    throw this.broken(subject, fault.violation, { program: code, fault });
  }

  outcomes(): Record<string, ExerciseOutcome> {
    return Object.fromEntries(
      [...this.subjects].map(([id, { checks, causes }]) => [id, { checks, failures: causes.failures }]),
    );
  }
}

/** One slip should not cost every part that follows it, so a harmless fault fails only the parts that charge for it. */
function playForPart(program: Program, scenario: Scenario, part?: number): Played {
  const played = play(program, scenario);
  const { rules, prefix } = exerciseNamed(scenario.exercise).rulebook;
  const waived = Object.entries(rules).flatMap(([id, { chargedIn }]) =>
    part && chargedIn && !chargedIn.includes(part) ? `${prefix}/${id}` : [],
  );
  if (!played.failure || !waived.includes(played.failure.violation.rule)) return played;
  const lenient = play(program, scenario, { waived });
  // If something else is wrong too, a replay would stop at the first fault, so that is the one to tell.
  return lenient.failure ? played : lenient;
}

function unmetExpectation({ message }: Error): Violation {
  // eslint-disable-next-line no-control-regex -- Jest colours its messages when it has a terminal
  return common.broken('expectation', message.replace(/\x1b\[\d+m/g, '').slice(0, 1000));
}
