import { unzipSync } from 'fflate';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesNeededBy } from '../grader/course/rubric';
import { Output } from '../grader/files/output';
import { WORK_ROOT } from '../grader/files/roots';
import { say } from '../grader/report/say';
import { localCourse, localSubmission } from '../grader/run/local';
import { wrap } from '../harness/explain/plain-text';
import { pack, ZIP } from './pack';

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
  const { zip, paths, warnings } = await pack(await localSubmission(ids));
  output.write(ZIP, zip);
  output.close();
  say(
    [
      `Wrote ${ZIP}, to hand in:`,
      ...paths.map((path) => `  ${path}`),
      ...warnings.flatMap((warning) => wrap(`Warning: ${warning}`)),
    ].join('\n'),
  );
}
