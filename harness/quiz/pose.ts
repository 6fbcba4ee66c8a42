/** Puts one question to one program: the calls as they are shown, the answer, and the code that decides it. */
import { byLine, isSameLine } from '../explain/failure';
import { narrate } from '../explain/narrate';
import { lensOn } from '../explain/suspects/investigate';
import { withListing } from '../explain/suspects/listing';
import { childrenOf, type Outline, type Statement } from '../explain/suspects/outline';
import type { Random } from '../machine/random';
import type { Value } from '../referee/exercise';
import type { Figure } from '../referee/figure';
import { play } from '../referee/play';
import type { Question } from '../referee/question';
import { exerciseNamed } from '../referee/registry';
import type { Program, SourceLocation } from '../sandbox/engine';
import type { Scenario } from '../scenario/scenario';
import { parseCalls } from '../scenario/syntax';

export interface Posed {
  exercise: string;
  given: string;
  calls: string[];
  ask: string;
  answer: string;
  /** The state after the last call. */
  figures: Figure[];
  /** The lines that must be read for it. None if the rules alone decide it. */
  listing: SourceLocation[];
}

const isCode = ({ text }: SourceLocation): boolean => !/^\s*(\/\/|\/\*|\*|$)/.test(text);

/** A line that every call runs would give itself away. */
const isNested = ({ owner, siblings }: Statement): boolean =>
  !!owner && !childrenOf(owner.node).some((body) => 'body' in body && body.body === siblings);

/** Asks which of two lines a call runs. Undefined if the code offers no such pair. */
function lineQuestion(
  { statements }: Outline,
  ran: Set<number>,
  random: Random,
): Pick<Posed, 'ask' | 'answer'> | undefined {
  const isAlone = ({ location }: Statement): boolean =>
    statements.filter((other) => isSameLine(other.location, location)).length === 1;
  const run = statements.filter((_, i) => ran.has(i));
  const skipped = statements.filter(
    (each, i) => !ran.has(i) && isAlone(each) && run.some(({ owner }) => owner && owner === each.owner),
  );
  const wrong = random.pick(skipped)?.location;
  const right = wrong && random.pick(run.filter((each) => isAlone(each) && isNested(each)))?.location;
  if (!right || right.file !== wrong.file) return undefined;
  const [first, second] = [right, wrong].sort(byLine);
  return {
    ask: `Which line of ${right.file} does the last call run: ${first.line} or ${second.line}?`,
    answer: `line ${right.line}`,
  };
}

/** Undefined if the code breaks a rule on the way, or has a blank there. */
export function pose(
  exercise: string,
  question: Question,
  program: Program,
  random: Random,
): { plain: Posed; marked?: Posed } | undefined {
  const { machine, given, ask, isOpen } = question;
  const scenario: Scenario = {
    exercise,
    machine,
    calls: parseCalls(question.calls, exerciseNamed(exercise).operations),
  };
  const { failure, values } = play(program, scenario);
  if (failure) return undefined;
  const { replay } = narrate(program, scenario, scenario.calls.length);
  const steps = replay.steps.slice(1);
  const { result, figures } = steps[steps.length - 1];
  const answer = question.answer?.(values as Value[]) ?? result;
  const plain = { exercise, given, calls: steps.map(({ call }) => call), ask, answer, figures, listing: [] };

  const lens = lensOn(program);
  if (!lens) return isOpen ? undefined : { plain };
  const { outline } = lens;
  // The boot is given in words.
  const ran = lens.trace(scenario).ran.with(0, new Set());
  const listing = withListing(replay, outline, ran).listing?.filter(isCode);
  if (!listing) return isOpen ? undefined : { plain };

  const choice = lineQuestion(outline, ran[ran.length - 1], random);
  return {
    plain: isOpen ? { ...plain, listing } : plain,
    marked: choice && { ...plain, ...choice, listing },
  };
}
