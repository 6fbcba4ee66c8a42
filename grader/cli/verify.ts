import { figureLines } from '../../harness/explain/figure-text';
import { wrap } from '../../harness/explain/plain-text';
import { bad, type Cell, table } from '../../harness/referee/figure';
import { EXIT, paintFor, say } from '../report/say';
import { Pool } from '../run/pool';
import { outOf } from '../score/results';
import { firstRule, isFull, type MistakeResult, type Proof, prove } from '../verify/verify';
import { findCourse } from './find-course';

const [RULE_FIRST_SHARE, MEDIAN_CALLS, FEW_CALLS, FEW_CALLS_SHARE] = [0.9, 4, 10, 0.9];

const isNamedFirst = ({ rule, result }: MistakeResult): boolean => firstRule(result) === rule;
const marked = (text: string, isGood: boolean): Cell => (isGood ? { text } : bad(text));

function row({ id, solution, starter, designs, mistakes, misses }: Proof): (string | Cell)[] {
  const runs = designs.flatMap(({ results }) => results);
  const caught = mistakes.filter(({ result }) => !isFull(result)).length;
  return [
    id,
    marked(outOf(solution), isFull(solution)),
    marked(outOf(starter), starter.score === 0),
    marked(`${designs.length} (${runs.filter(isFull).length}/${runs.length} runs)`, runs.every(isFull)),
    marked(`${caught}/${mistakes.length}`, caught === mistakes.length),
    String(mistakes.filter(isNamedFirst).length),
    marked(String(misses.length), misses.length === 0),
  ];
}

/** The figures that hold for the mistakes as a whole, and whether each meets its target. */
function overall(mistakes: MistakeResult[]): [string, boolean][] {
  if (mistakes.length === 0) return [];
  const calls = mistakes
    .flatMap(({ result }) => result.causes[0]?.replay?.callCount ?? [])
    .sort((a, b) => a - b);
  const [named, few] = [
    mistakes.filter(isNamedFirst).length / mistakes.length,
    calls.filter((count) => count <= FEW_CALLS).length / calls.length,
  ];
  const median = calls[Math.floor(calls.length / 2)];
  const percent = (share: number): string => `${Math.floor(1000 * share) / 10}%`;
  return [
    [
      `Of ${mistakes.length} mistakes, ${percent(named)} are reported first by their own rule (target ${percent(RULE_FIRST_SHARE)}).`,
      named >= RULE_FIRST_SHARE,
    ],
    [
      `The median number of calls in their shrunk failures is ${median} (target ${MEDIAN_CALLS}).`,
      median <= MEDIAN_CALLS,
    ],
    [
      `${percent(few)} shrink to ${FEW_CALLS} calls or fewer (target ${percent(FEW_CALLS_SHARE)}).`,
      few >= FEW_CALLS_SHARE,
    ],
  ];
}

export async function verifyCommand(options: {
  course?: string;
  exercise?: string[];
  seeds: number;
  jobs?: number;
}): Promise<void> {
  const course = findCourse(options);
  const pool = new Pool(options.jobs);
  const proofs: Proof[] = [];
  try {
    for (const exercise of course.exercises) {
      say(`Proving ${exercise.id}...`, process.stderr);
      proofs.push(await prove(course, exercise, options.seeds, pool));
    }
  } finally {
    pool.close();
  }
  const mistakes = proofs.flatMap((proof) => proof.mistakes);
  const figures = overall(mistakes);
  const misses = [
    ...proofs.flatMap(({ id, misses: own }) => own.map((miss) => `${id}: ${miss}`)),
    ...figures.flatMap(([text, isMet]) => (isMet ? [] : text)),
  ];
  const head = ['exercise', 'solution', 'starter', 'other designs', 'caught', 'rule first', 'misses'];
  console.log(figureLines(table(course.title, head, proofs.map(row)), paintFor(process.stdout)).join('\n'));
  const notes = mistakes
    .filter((mistake) => !isNamedFirst(mistake) && !isFull(mistake.result))
    .map(({ name, rule, result }) => `Note: "${name}" is reported as ${firstRule(result)}, not ${rule}.`);
  const verdict = misses.length === 0 ? ['The course is proved.'] : misses.map((miss) => `Miss: ${miss}`);
  say(
    ['', ...notes, ...figures.map(([text]) => text), '', ...verdict].flatMap((line) => wrap(line)).join('\n'),
  );
  if (misses.length > 0) process.exitCode = EXIT.below;
}
