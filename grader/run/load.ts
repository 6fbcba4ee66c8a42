import { common } from '../../harness/referee/common-rules';
import { Violation } from '../../harness/referee/rulebook';
import { compile } from '../../harness/sandbox/compile';
import type { Bundle, Limits, Program } from '../../harness/sandbox/engine';
import { NO_MAP, sandboxed } from '../../harness/sandbox/sandbox';
import type { Submission } from '../intake/submission';

/** One exercise of a submission, compiled, or the reason why it cannot be. */
export async function bundleOf({ sources, files }: Submission, id: string): Promise<Bundle | Violation> {
  const choice = files[id];
  if (choice.problem !== undefined) return common.broken('present', choice.problem);
  const compiled = await compile(sources, choice.path);
  return compiled.error
    ? common.broken('compiles', compiled.error.message, { location: compiled.error.location })
    : compiled.bundle;
}

const NO_CODE: Bundle = { code: '', sourceMap: NO_MAP, files: [] };

/** The sandbox, except under `npm run debug`. */
export type Engine = (bundle: Bundle) => Program;

export const engineFor =
  ({ limits, edition }: { limits: Limits; edition: number }): Engine =>
  (bundle) => ({ ...sandboxed(bundle, limits), edition });

export const stackOf = (layers: Record<string, Program>, engine: Engine): Program => ({
  ...engine(NO_CODE),
  layers,
});

/** The submission's exercises that compile, by id. */
export async function compiledPrograms(
  submission: Submission,
  engine: Engine,
  isWanted: (bundle: Bundle) => boolean = () => true,
): Promise<Record<string, Program>> {
  const programs: Record<string, Program> = {};
  for (const id of Object.keys(submission.files)) {
    const bundle = await bundleOf(submission, id);
    if (!(bundle instanceof Violation) && isWanted(bundle)) programs[id] = engine(bundle);
  }
  return programs;
}

/** The submission's exercises that compile and have no blank left, by id. */
export const finishedPrograms = (submission: Submission, engine: Engine): Promise<Record<string, Program>> =>
  compiledPrograms(submission, engine, ({ code }) => !/\.todo\)?\(/.test(code));

export async function programOf(
  submission: Submission,
  { id, runs }: { id: string; runs: string[] },
  engine: Engine,
): Promise<Program | Violation> {
  const layers: Record<string, Program> = {};
  for (const layer of runs) {
    const bundle = await bundleOf(submission, layer);
    if (bundle instanceof Violation) return bundle;
    layers[layer] = engine(bundle);
  }
  return layers[id] ?? stackOf(layers, engine);
}
