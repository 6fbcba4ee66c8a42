/** Tells code that is the same apart from names, comments, types and layout. */
import { Violation } from '../../harness/referee/rulebook';
import { guarded } from '../../harness/sandbox/bundler-guard';
import { digest } from '../files/digest';
import { kitFiles, readKitFile } from '../files/kit';
import { submissionWith } from '../intake/read-submission';
import { type Submission } from '../intake/submission';
import { bundleOf } from '../run/load';

/** A copy of the kit that holds no solutions has their fingerprints here instead. */
export const SOLUTION_FINGERPRINTS = 'grader/class/solution-fingerprints.json';

const KEYWORDS =
  /^(if|else|for|while|do|return|break|continue|switch|case|throw|try|new|function|class|null|void|of|in)$/;
const STRING_OR_NAME =
  /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|(?<![\w$])[\p{L}_$][\p{L}\p{N}_$]*/gu;

/** The minifier settles layout and scopes. What is left is to number the names in order of appearance. */
async function canonical(code: string): Promise<string> {
  const minified = await guarded(({ transform }) =>
    transform(`run(function (require, module) {${code}\n})`, {
      minify: true,
      supported: { 'object-extensions': false },
      logLevel: 'silent',
    }),
  );
  const numbers = new Map<string, number>();
  return minified.code.replace(STRING_OR_NAME, (token) => {
    if (/^["'`]/.test(token)) return '""';
    if (/^(const|let|var)$/.test(token)) return 'let';
    return KEYWORDS.test(token)
      ? token
      : `#${numbers.set(token, numbers.get(token) ?? numbers.size).get(token)}`;
  });
}

/** Undefined for an exercise that is missing or does not compile. `files` are those that it is made of. */
export async function fingerprintOf(
  submission: Submission,
  id: string,
): Promise<{ fingerprint: string; files: string[] } | undefined> {
  const bundle = await bundleOf(submission, id);
  if (bundle instanceof Violation) return undefined;
  return { fingerprint: digest(await canonical(bundle.code).catch(() => bundle.code)), files: bundle.files };
}

export async function fingerprintOfText(id: string, text: string): Promise<string | undefined> {
  return (await fingerprintOf(submissionWith({ [id]: text }), id))?.fingerprint;
}

export async function solutionFingerprint(id: string): Promise<string | undefined> {
  const [solution] = kitFiles(`solutions/${id}/${id}.ts`);
  if (solution) return fingerprintOfText(id, readKitFile(solution));
  return kitFiles(SOLUTION_FINGERPRINTS).map(
    (path) => (JSON.parse(readKitFile(path)) as Record<string, string>)[id],
  )[0];
}
