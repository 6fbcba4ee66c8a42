import { idsIn } from '../grader/course/rubric';
import { EXIT, paintFor, say } from '../grader/report/say';
import { claimPage } from '../grader/report/write-reports';
import { localCourse } from '../grader/run/local';
import { failureLines, paragraphs } from '../harness/explain/failure-text';
import { figureLines } from '../harness/explain/figure-text';
import { wrap } from '../harness/explain/plain-text';
import type { Arch } from '../harness/machine/spec';
import type { WorkloadName } from '../harness/recordings/workload';
import { LAYERS } from '../harness/referees/boot/stack';
import { renderMapPage } from './map/page';
import { ownCode, type CodeOptions } from './own-code';
import { runWorkload } from './workload';

export interface BootOptions extends CodeOptions {
  workload: WorkloadName;
  arch: Arch;
  html: string;
}

export async function boot(options: BootOptions): Promise<void> {
  const { arch, workload, html } = options;
  const writePage = claimPage(html);
  const course = localCourse();
  const paint = paintFor(process.stdout);
  const { submission } = await ownCode(options, idsIn(course, [...LAYERS, 'freelist']));
  const { title, layers, film, calls, failure, proc, comparisons } = await runWorkload(
    course,
    submission,
    arch,
    workload,
  );
  say([title, ...wrap(layers), ''].join('\n'));
  if (failure) {
    console.log(
      [
        paint.bad(`✗ The machine stopped at call ${film.steps.length - 1} of ${calls}.`),
        '',
        ...failureLines(failure, paint),
      ].join('\n'),
    );
    process.exitCode = EXIT.below;
    return;
  }
  writePage(renderMapPage('boot', { title, layers, calls, proc, comparisons }, film));
  const tables = [...proc, ...comparisons].map((figure) => figureLines(figure, paint));
  console.log(paragraphs([paint.good(`✓ ${calls} calls, and no rule was broken.`)], ...tables).join('\n'));
  say(`\nThe map of memory: ${html}`);
}
