/** `npm run bench`: the grader against plain Jest. docs/measurements.md has the method and the figures. */
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { KIT_ROOT } from '../../grader/files/roots';
import { writeAtomically } from '../../grader/files/write';
import { starterOf } from '../../grader/intake/submission';
import { defaultJobs } from '../../grader/run/pool';
import { referenceOf } from '../../grader/verify/samples';
import { EXERCISES, makeClass } from './make-class';
import { familyOf, measure, median, type Measurement } from './measure';
import { watchLatencies } from './watch-latency';
import { webTimes } from './web-latency';

const PARTS = ['single', 'loops', 'class', 'large', 'load', 'watch', 'web'];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' }, size: { type: 'string', default: '100' } },
});
const wanted = positionals.length > 0 ? positionals : PARTS;
const [rounds, size] = [Number(values.rounds), Number(values.size)];
const scratch = mkdtempSync(join(tmpdir(), 'kmemlab-bench-'));
const KMEMLAB = join(KIT_ROOT, 'grader', 'bin', 'kmemlab.cjs');

function report(what: string, figure: string, target: string, isMet: boolean): void {
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${what}: ${figure} (target: ${target})`);
}

async function ours(args: string[], meanwhile?: Parameters<typeof measure>[2]): Promise<Measurement> {
  const measured = await measure([KMEMLAB, ...args], {}, meanwhile);
  if (measured.exitCode !== 0) throw new Error(`kmemlab ${args.join(' ')} ended with ${measured.exitCode}`);
  return measured;
}

const gradeOne = (folder: string, meanwhile?: Parameters<typeof measure>[2]): Promise<Measurement> =>
  ours(['grade', folder, '--out', join(scratch, 'one')], meanwhile);
const gradeClass = (name: string, out: string, ...more: string[]): Promise<Measurement> =>
  ours(['grade-class', join(scratch, name), '--out', join(scratch, out), ...more]);

function baseline(folder: string, tsconfig?: string): Promise<Measurement> {
  return measure(
    [
      require.resolve('jest/bin/jest'),
      '--config',
      join(__dirname, 'baseline', 'jest.config.cjs'),
      '--runInBand',
    ],
    { SUBMISSION: folder, TSCONFIG: tsconfig },
  );
}

/** As a CPU quota does: all its threads on one core, and stopped half of the time. */
function halfACore(pid: number): () => void {
  spawn('taskset', ['--all-tasks', '--pid', '1', String(pid)], { stdio: 'ignore' });
  let isStopped = false;
  const timer = setInterval(() => {
    isStopped = !isStopped;
    for (const each of familyOf(pid)) process.kill(each, isStopped ? 'SIGSTOP' : 'SIGCONT');
  }, 50);
  return () => clearInterval(timer);
}

async function single(): Promise<void> {
  const correct = join(scratch, 'correct');
  for (const id of EXERCISES) writeAtomically(join(correct, `${id}.ts`), referenceOf(id));
  const mistaken = join(KIT_ROOT, 'samples', 'submission');
  const emptyCaches = (): object => ({ TMPDIR: mkdtempSync(join(scratch, 'tmp')) });
  const sides = {
    warm: () => gradeOne(correct),
    cold: () => measure([KMEMLAB, 'grade', correct, '--out', join(scratch, 'one')], emptyCaches()),
    stock: () => baseline(correct),
    transpileOnly: () => baseline(correct, 'transpile-only.json'),
    mistaken: () => gradeOne(mistaken),
    stockMistaken: () => baseline(mistaken),
  };
  type Side = keyof typeof sides;
  for (const run of [sides.stock, sides.transpileOnly, sides.warm, sides.cold])
    if ((await run()).exitCode !== 0) throw new Error('One side does not pass the solutions');
  const runs: [Side, Measurement][] = [];
  for (let round = 0; round < rounds; round++)
    for (const side of Object.keys(sides) as Side[]) runs.push([side, await sides[side]()]);
  const all = (side: Side, figure: 'seconds' | 'cpuSeconds' | 'peakMb'): number[] =>
    runs.flatMap(([each, run]) => (each === side ? run[figure] : []));
  for (const [what, own, other, target] of [
    ['one correct submission, against stock ts-jest', 'warm', 'stock', 0.3],
    ['the same, against transpile-only ts-jest', 'warm', 'transpileOnly', 0.5],
    ['with empty caches, against a warm run', 'cold', 'warm', 1.2],
    ['one with mistakes, against stock ts-jest', 'mistaken', 'stockMistaken', 1],
  ] as const) {
    const [wall, cpu] = (['seconds', 'cpuSeconds'] as const).map((figure) => {
      const [a, b] = [own, other].map((side) => median(all(side, figure)));
      return { ratio: a / b, text: `${a.toFixed(1)} s against ${b.toFixed(1)} s, ${(a / b).toFixed(2)}` };
    });
    report(what, `${wall.text}; in CPU time ${cpu.text}`, `at most ${target}`, wall.ratio <= target);
  }
  const peakMb = Math.max(...all('warm', 'peakMb'), ...all('mistaken', 'peakMb'));
  report('memory for one', `${peakMb.toFixed(0)} MB`, 'under 400', peakMb < 400);
  if (process.platform !== 'linux') return;
  const { seconds } = await gradeOne(mistaken, halfACore);
  report('one on half a core', `${seconds.toFixed(1)} s`, 'under 30', seconds < 30);
}

async function loops(): Promise<void> {
  const folder = join(scratch, 'loops');
  for (const id of EXERCISES)
    writeAtomically(join(folder, `${id}.ts`), starterOf(id).replace(/(return )?todo\('.*'\)/g, 'for (;;)'));
  const { seconds, peakMb } = await gradeOne(folder);
  report(
    'one whose every function loops',
    `${seconds.toFixed(1)} s, ${peakMb.toFixed(0)} MB`,
    'under 30 s and 700 MB',
    seconds < 30 && peakMb < 700,
  );
}

async function classes(): Promise<void> {
  const queue = makeClass(join(scratch, 'class'), size).flatMap(({ folder, loops }) => (loops ? [] : folder));
  const heads = queue.length;
  await baseline(queue[0]);
  const first = await gradeClass('class', 'class-out');
  const again = await gradeClass('class', 'class-out');
  report(
    'the unchanged class again',
    `${again.seconds.toFixed(1)} s, ${((100 * again.seconds) / first.seconds).toFixed(1)}%`,
    'at most 5%',
    again.seconds <= 0.05 * first.seconds,
  );
  if (wanted.includes('class')) {
    const started = performance.now();
    const lane = async (): Promise<void> => {
      for (let folder = queue.pop(); folder; folder = queue.pop()) await baseline(folder);
    };
    await Promise.all(Array.from({ length: defaultJobs() }, lane));
    const seconds = (performance.now() - started) / 1000;
    const ratio = seconds / heads / (first.seconds / size);
    report(
      `a class of ${size}`,
      `${first.seconds.toFixed(0)} s against ${seconds.toFixed(0)} s for ${heads}, ${ratio.toFixed(1)} times the throughput`,
      'at least 8',
      ratio >= 8,
    );
  }
  if (!wanted.includes('large')) return;
  makeClass(join(scratch, 'large'), 10 * size);
  const large = await gradeClass('large', 'large-out');
  const [time, memory] = [large.seconds / 10 / first.seconds, large.peakMb / first.peakMb];
  report(
    `a class of ${10 * size}, time a head`,
    `${large.seconds.toFixed(0)} s in all, ${time.toFixed(2)} of the smaller's`,
    'at most 1.10',
    time <= 1.1,
  );
  report(
    'its memory',
    `${large.peakMb.toFixed(0)} MB against ${first.peakMb.toFixed(0)} MB, ${memory.toFixed(2)}`,
    'at most 1.25, and under 1500',
    memory <= 1.25 && large.peakMb < 1500,
  );
}

async function underLoad(): Promise<void> {
  const students = makeClass(join(scratch, 'few'), 30).map(({ folder }) => folder.slice(-5));
  const recordsOf = (out: string): string =>
    students
      .map((id) =>
        JSON.stringify({
          ...JSON.parse(readFileSync(join(scratch, out, 'students', id, 'results.json'), 'utf8')),
          run: null,
        }),
      )
      .join();
  await gradeClass('few', 'one-job', '--jobs', '1');
  await gradeClass('few', 'eight-jobs', '--jobs', '8');
  const hogs = Array.from({ length: defaultJobs() }, () => spawn(process.execPath, ['-e', 'for (;;);']));
  await gradeClass('few', 'busy').finally(() => hogs.forEach((hog) => hog.kill()));
  const isSame = new Set(['one-job', 'eight-jobs', 'busy'].map(recordsOf)).size === 1;
  report(
    '30 results with 1 job, 8 jobs and busy cores',
    isSame ? 'the same bytes' : 'different',
    'the same',
    isSame,
  );
}

async function web(): Promise<void> {
  const { toEditor, toFirstVerdict, edits, framesPerSecond } = await webTimes(join(scratch, 'site'));
  console.log(
    `       in a browser, the editor shows after ${toEditor.toFixed(1)} s, and the first verdict after ${toFirstVerdict.toFixed(1)} s`,
  );
  report(
    `edit to verdict, ${edits.length} edits`,
    `median ${median(edits).toFixed(2)} s, slowest ${Math.max(...edits).toFixed(2)} s`,
    'a median of at most 0.5',
    median(edits) <= 0.5,
  );
  report(
    'the map, playing a workload',
    `${framesPerSecond.toFixed(0)} pictures a second`,
    'at least 30',
    framesPerSecond >= 30,
  );
}

async function main(): Promise<void> {
  const unknown = wanted.find((part) => !PARTS.includes(part));
  if (unknown) throw new Error(`There is no part '${unknown}'. Choose from: ${PARTS.join(', ')}.`);
  if (wanted.includes('single')) await single();
  if (wanted.includes('loops')) await loops();
  if (wanted.includes('class') || wanted.includes('large')) await classes();
  if (wanted.includes('load')) await underLoad();
  if (wanted.includes('web')) await web();
  if (wanted.includes('watch')) {
    const seconds = await watchLatencies(join(scratch, 'handout'), 12);
    report(
      'save to feedback',
      `median ${median(seconds).toFixed(2)} s, slowest ${Math.max(...seconds).toFixed(2)} s`,
      'under 1',
      Math.max(...seconds) < 1,
    );
  }
}

void main().finally(() => rmSync(scratch, { recursive: true, force: true }));
