/** Which of a submission's files is an exercise's. */
import { baseName } from './entry';
import { cleanName } from './names';
import type { Found, SourceFile } from './sources';

export type Choice = (
  | { path: string; problem?: undefined; note?: string; isUntouched?: boolean }
  | { problem: string; isMissing?: boolean }
) & {
  /** The work may be somewhere that was not graded, so the score is for a person to confirm. */
  isAmbiguous?: boolean;
};

const MAX_NAMED = 6;
const named = (files: { path: string }[]): string =>
  files
    .slice(0, MAX_NAMED)
    .map(({ path }) => path)
    .join(', ') + (files.length > MAX_NAMED ? ', ...' : '');

/** Without comments, and without what a formatter changes. */
const bare = (text: string): string =>
  text.replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)/g, '').replace(/[\s;,'"()]/g, '');

const exportsOf = (text: string): string[] =>
  [...text.matchAll(/^export (?:function|const) (\w+)/gm)].map(([, name]) => name);

/** The folders that hold everything, outermost first: '', 'lab/', 'lab/final/'. */
function wrappers(files: SourceFile[]): string[] {
  const folders = files[0].path.split('/').slice(0, -1);
  const prefixes = ['', ...folders.map((_, i) => `${folders.slice(0, i + 1).join('/')}/`)];
  return prefixes.filter((prefix) => files.every(({ path }) => path.startsWith(prefix)));
}

/** Among candidates, those outside an archive come first, since an archive beside them is an old copy. */
function chooseAmong(id: string, candidates: SourceFile[], files: SourceFile[]): SourceFile | SourceFile[] {
  const depth = Math.min(...candidates.map((file) => file.depth));
  const nearest = candidates.filter((file) => file.depth === depth);
  const places = wrappers(files.filter((file) => file.depth === depth)).flatMap((root) =>
    [`exercises/${id}/`, `${id}/`, ''].map((folder) => `${root}${folder}${id}.ts`),
  );
  const [inPlace] = places.flatMap((place) => nearest.filter(({ path }) => path === place));
  const chosen = inPlace ?? nearest[0];
  const rivals = nearest.filter(({ text }) => text !== chosen.text);
  // A zip can hold one path twice.
  return rivals.some(({ path }) => !inPlace || path === chosen.path) ? [chosen, ...rivals] : chosen;
}

/** `starter` is the text that the student was given. It never wins over a file that was changed. */
export function chooseFile(id: string, { files, unopened }: Found, starter: string): Choice {
  const [blank, wanted] = [bare(starter), exportsOf(starter)];
  const isChanged = ({ text }: SourceFile): boolean => text !== starter && bare(text) !== blank;
  const sameName = files.filter(({ path }) => cleanName(path) === `${id}.ts`);
  const hasItsExports = ({ text }: SourceFile): boolean =>
    2 * exportsOf(text).filter((name) => wanted.includes(name)).length > wanted.length;
  const changed = sameName.filter(isChanged);
  const work = changed.length > 0 ? changed : files.filter(hasItsExports).filter(isChanged);

  if (work.length === 0) {
    const [archive] = unopened;
    const doubt = archive && `${archive.path} may hold ${id}.ts, but could not be read: ${archive.why}.`;
    if (sameName.length > 0) {
      const { path } = [chooseAmong(id, sameName, files)].flat()[0];
      return { path, isUntouched: true, ...(doubt && { note: doubt, isAmbiguous: true }) };
    }
    const near = files.filter(
      ({ path }) => baseName(path).toLowerCase().includes(id) && !path.endsWith('.test.ts'),
    );
    const advice = doubt ?? (near.length > 0 && `Should one of these be renamed? ${named(near)}`);
    return {
      problem: `There is no file named ${id}.ts.${advice ? ` ${advice}` : ''}`,
      isMissing: true,
      ...(advice && { isAmbiguous: true }),
    };
  }
  const chosen = chooseAmong(id, work, files);
  if (Array.isArray(chosen)) {
    return {
      problem: `More than one file could be ${id}.ts, and they differ: ${named(chosen)}. Hand in just one.`,
      isAmbiguous: true,
    };
  }
  if (chosen.refusal) return { problem: `${chosen.path} ${chosen.refusal}.` };
  const passedOver = [...new Set([...sameName, ...work])].filter(({ text }) => text !== chosen.text);
  const as = changed.length === 0 ? ` as ${id}.ts` : '';
  const not = passedOver.length > 0 ? `, not ${named(passedOver)}` : '';
  // Canvas names a second upload `buddy-1.ts`, which may well be the newer.
  const hasSecondUpload = passedOver.some(({ path }) => /^[^/]*-\d+\.ts$/.test(path));
  return {
    path: chosen.path,
    note: as || not ? `Graded ${chosen.path}${as}${not}.` : undefined,
    ...(hasSecondUpload && { isAmbiguous: true }),
  };
}
