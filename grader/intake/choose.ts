/** Which of a submission's files is an exercise's. */
import { baseName } from './entry';
import { cleanName, type SourceFile } from './sources';

export type Choice =
  { path: string; problem?: undefined; note?: string } | { problem: string; isAmbiguous?: boolean };

const MAX_NAMED = 6;
const named = (files: SourceFile[]): string =>
  files
    .slice(0, MAX_NAMED)
    .map(({ path }) => path)
    .join(', ') + (files.length > MAX_NAMED ? ', ...' : '');

/** The folders that hold everything, outermost first: '', 'lab/', 'lab/final/'. */
function wrappers(files: SourceFile[]): string[] {
  const folders = files[0].path.split('/').slice(0, -1);
  const prefixes = ['', ...folders.map((_, i) => `${folders.slice(0, i + 1).join('/')}/`)];
  return prefixes.filter((prefix) => files.every(({ path }) => path.startsWith(prefix)));
}

export const candidatesFor = (id: string, files: SourceFile[]): SourceFile[] =>
  files.filter(({ path }) => cleanName(path) === `${id}.ts`);

/** `starter` is the text that the student was given. */
export function chooseFile(id: string, files: SourceFile[], starter: string): Choice {
  const candidates = candidatesFor(id, files);
  if (candidates.length === 0) {
    const near = files.filter(
      ({ path }) => baseName(path).toLowerCase().includes(id) && !path.endsWith('.test.ts'),
    );
    return {
      problem: `There is no file named ${id}.ts.${near.length > 0 ? ` Should one of these be renamed? ${named(near)}` : ''}`,
    };
  }
  const places = wrappers(files).flatMap((root) =>
    [`exercises/${id}/`, `${id}/`, ''].map((folder) => `${root}${folder}${id}.ts`),
  );
  const inPlace = places.flatMap((place) => candidates.filter(({ path }) => path === place));
  const chosen = inPlace.find(({ text }) => text !== starter) ?? inPlace[0] ?? candidates[0];
  const rivals = candidates.filter(({ text }) => text !== chosen.text);
  // A zip can hold one path twice.
  if (rivals.length > 0 && (inPlace.length === 0 || rivals.some(({ path }) => path === chosen.path))) {
    return {
      problem: `More than one file could be ${id}.ts, and they differ: ${named([chosen, ...rivals])}. Hand in just one.`,
      isAmbiguous: true,
    };
  }
  if (chosen.refusal) return { problem: `${chosen.path} ${chosen.refusal}.` };
  return {
    path: chosen.path,
    note: rivals.length > 0 ? `Graded ${chosen.path}, not ${named(rivals)}.` : undefined,
  };
}
