/** What is handed in. */
import { strToU8, zipSync } from 'fflate';
import type { Submission } from '../grader/intake/submission';
import { sourcesAffecting, starterOf } from '../grader/intake/submission';
import { bundleOf } from '../grader/run/load';
import { Violation } from '../harness/referee/rulebook';
import { importsOf } from '../harness/sandbox/imports';

export const ZIP = 'submission.zip';

/** In local time, as a zip has it. The same work then makes the same bytes anywhere. */
const DATED = new Date(2000, 0, 1);

export interface Packed {
  zip: Uint8Array;
  paths: string[];
  warnings: string[];
}

export function zipOf({ sources }: Submission, paths: string[]): Uint8Array {
  const files = paths.map((path) => [path, strToU8(sources.get(path) ?? '')] as const);
  return zipSync(Object.fromEntries(files), { mtime: DATED });
}

/** Exactly the files that are graded. */
export async function pack(submission: Submission): Promise<Packed> {
  const paths = new Set<string>();
  const warnings: string[] = [];
  for (const [id, choice] of Object.entries(submission.files)) {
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
  // A file of types alone is not compiled in, but is the student's work all the same.
  for (const path of paths) for (const [, file] of importsOf(submission.sources, path)) paths.add(file);
  const sorted = [...paths].sort();
  return { zip: zipOf(submission, sorted), paths: sorted, warnings };
}
