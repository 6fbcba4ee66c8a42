import { idsIn } from '../grader/course/rubric';
import { lineChart } from '../grader/report/chart';
import { renderPage } from '../grader/report/page';
import { EXIT, paintFor, say } from '../grader/report/say';
import { claimPage } from '../grader/report/write-reports';
import { engineFor, finishedPrograms, stackOf } from '../grader/run/load';
import { localCourse } from '../grader/run/local';
import { explain, faultAt, firstFault } from '../harness/explain/explain';
import { failureLines, paragraphs } from '../harness/explain/failure-text';
import { figureLines } from '../harness/explain/figure-text';
import { wrap } from '../harness/explain/plain-text';
import { SHRINK_BUDGET } from '../harness/explain/shrink';
import type { Arch } from '../harness/machine/spec';
import type { WorkloadName } from '../harness/recordings/workload';
import { play } from '../harness/referee/play';
import type { Sample } from '../harness/referees/boot/referee';
import { LAYERS } from '../harness/referees/boot/stack';
import type { Program } from '../harness/sandbox/engine';
import { workloadScenario } from './boot-scenarios';
import { kmallocAgainstVmalloc, listAgainstBuddy } from './comparisons';
import { ownCode, type CodeOptions } from './own-code';

export interface BootOptions extends CodeOptions {
  workload: WorkloadName;
  arch: Arch;
  html: string;
}

/** A whole workload is as long as a hundred checks. */
const CHECKS_IN_A_WORKLOAD = 100;

function describeLayers(layers: Record<string, Program>): string {
  const [own, others] = [true, false].map((isOwn) =>
    LAYERS.filter((id) => id in layers === isOwn).join(', '),
  );
  return `Your layers: ${own || 'none yet'}.${others && ` Stand-ins, for what is missing, does not compile or has a todo() left: ${others}.`}`;
}

export async function boot(options: BootOptions): Promise<void> {
  const { arch, workload, html } = options;
  const writePage = claimPage(html);
  const course = localCourse();
  const paint = paintFor(process.stdout);
  const { submission } = await ownCode(options, idsIn(course, [...LAYERS, 'freelist']));
  const limits = { ...course.limits, stepsPerCheck: CHECKS_IN_A_WORKLOAD * course.limits.stepsPerCheck };
  const engine = engineFor({ ...course, limits });
  const programs = await finishedPrograms(submission, engine);
  const stack = stackOf(programs, engine);
  const title = `The ${workload} workload of Linux on ${arch}`;
  const layers = describeLayers(programs);
  say([title, ...wrap(layers), ''].join('\n'));

  const scenario = workloadScenario(arch, workload);
  const { values, failure, figures } = play(stack, scenario, {
    drawAfter: (index) => index === scenario.calls.length - 1,
  });
  if (failure) {
    const lines = failureLines(
      explain(stack, firstFault(stack, faultAt(scenario, failure)), 4 * SHRINK_BUDGET).failure,
      paint,
    );
    console.log(
      [
        paint.bad(`✗ The machine stopped at call ${failure.at + 1} of ${scenario.calls.length}.`),
        '',
        ...lines,
      ].join('\n'),
    );
    process.exitCode = EXIT.below;
    return;
  }
  const samples = values.filter(Array.isArray) as Sample[];
  const calls = scenario.calls.length - samples.length;
  const [proc = []] = figures.values();
  const comparisons = [listAgainstBuddy(programs, arch, workload), kmallocAgainstVmalloc(stack, arch)];
  const charts = [
    'Pages in use',
    'Fragmentation: free blocks',
    'Fragmentation: % of free memory in blocks under 128 KiB',
  ].map((name, i) =>
    lineChart(
      name,
      samples.map((sample) => sample[i]),
      calls,
    ),
  );
  writePage(renderPage('boot', { title, layers, calls, charts, proc, comparisons }));
  const tables = [...proc, ...comparisons].map((figure) => figureLines(figure, paint));
  console.log(paragraphs([paint.good(`✓ ${calls} calls, and no rule was broken.`)], ...tables).join('\n'));
  say(`\nPlots: ${html}`);
}
