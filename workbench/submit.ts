import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { Output } from '../grader/files/output';
import { WORK_ROOT } from '../grader/files/roots';
import { sourcesAffecting, starterOf } from '../grader/intake/submission';
import { say } from '../grader/report/say';
import { filesNeededBy } from '../grader/run/job';
import { bundleOf } from '../grader/run/load';
import { localCourse, localSubmission } from '../grader/run/local';
import { wrap } from '../harness/explain/plain-text';
import { Violation } from '../harness/referee/rulebook';

const ZIP = 'submission.zip';

/** With no record to go by, a zip is ours if it holds the exercises' sources and nothing else. */
function unrecorded(folder: string): string[] {
  try {
    const names = Object.keys(unzipSync(readFileSync(join(folder, ZIP))));
    return names.every((name) => /^exercises\/.*\.[tj]s$/.test(name)) ? [ZIP] : [];
  } catch {
    return [];
  }
}

export async function submit(): Promise<void> {
  const output = new Output(WORK_ROOT, { record: 'kmemlab-out/submitted.json', adopt: unrecorded });
  output.claim([ZIP]);
  const ids = filesNeededBy(localCourse().exercises);
  const submission = await localSubmission(ids);
  const paths = new Set<string>();
  const warnings: string[] = [];
  for (const id of ids) {
    const choice = submission.files[id];
    if (choice.problem !== undefined) {
      warnings.push(`${id} is missing. ${choice.problem}`);
      continue;
    }
    const bundle = await bundleOf(submission, id);
    if (bundle instanceof Violation)
      warnings.push(`${choice.path} does not compile, and would score nothing: ${bundle.message}`);
    else if (submission.sources.get(choice.path) === starterOf(id))
      warnings.push(`${choice.path} is still the untouched starter.`);
    // Only the bundler knows what a file imports. Without it, everything that might be imported goes in.
    const needed =
      bundle instanceof Violation
        ? [...sourcesAffecting(submission, id).keys()].filter((path) => !path.endsWith('.test.ts'))
        : bundle.files;
    for (const path of needed) paths.add(path);
  }
  const files = [...paths]
    .sort()
    .map((path) => [path, Buffer.from(submission.sources.get(path) ?? '')] as const);
  output.write(ZIP, zipSync(Object.fromEntries(files)));
  output.close();
  say(
    [
      `Wrote ${ZIP}, to hand in:`,
      ...files.map(([path]) => `  ${path}`),
      ...warnings.flatMap((warning) => wrap(`Warning: ${warning}`)),
    ].join('\n'),
  );
}
