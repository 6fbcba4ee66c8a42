import { common } from '../../harness/referee/common-rules';
import { Violation } from '../../harness/referee/rulebook';
import { type Bundle, compile } from '../../harness/sandbox/compile';
import type { Limits, Program } from '../../harness/sandbox/engine';
import { sandboxed } from '../../harness/sandbox/sandbox';
import type { Submission } from '../intake/submission';

/** One exercise of a submission, compiled, or the reason why it cannot be. */
export async function bundleOf({ sources, files }: Submission, id: string): Promise<Bundle | Violation> {
  const choice = files[id];
  if (choice.problem !== undefined) return common.broken('present', choice.problem);
  const compiled = await compile(sources, choice.path);
  return compiled.error ? common.broken('compiles', compiled.error.message, { location: compiled.error.location }) : compiled.bundle;
}

export async function programOf(submission: Submission, id: string, limits: Limits): Promise<Program | Violation> {
  const bundle = await bundleOf(submission, id);
  return bundle instanceof Violation ? bundle : sandboxed(bundle, limits);
}
