/** What `solutions/<id>` holds beside the reference: other correct designs, and known mistakes. */
import { basename } from 'node:path';
import { parse } from 'yaml';
import { mistakes as schema } from '#prepared/validators';
import { UsageError } from '../../harness/usage-error';
import { kitFiles, readKitFile } from '../files/kit';
import { validator } from '../files/validate';

export interface Mistake {
  name: string;
  /** The rule that it should break first. */
  rule: string;
  /** The exercise whose reference is edited, if that is not the one that is checked. */
  in?: string;
  edits: { find: string; replace: string }[];
}

const validate = validator<Mistake[]>(schema);

export function referenceOf(id: string): string {
  const [path] = kitFiles(`solutions/${id}/${id}.ts`);
  if (!path) throw new UsageError(`This copy of kmemlab has no solutions/${id}/${id}.ts.`);
  return readKitFile(path);
}

export function designsOf(id: string): { name: string; text: string }[] {
  return kitFiles(`solutions/${id}/designs`)
    .filter((path) => path.endsWith('.ts'))
    .map((path) => ({ name: basename(path, '.ts'), text: readKitFile(path) }));
}

export function mistakesOf(id: string): Mistake[] {
  return kitFiles(`solutions/${id}/mistakes.yaml`).flatMap((path) =>
    validate(parse(readKitFile(path)), path),
  );
}

/** The reference with the mistake made in it. Layout is ignored, so reformatting a reference breaks no mistake. */
export function withMistake(reference: string, { name, edits }: Mistake): string {
  return edits.reduce((source, { find, replace }) => {
    const tokens = (find.match(/\w+|\S/g) ?? []).map((token) => token.replace(/\W/, '\\$&'));
    const matches = [...source.matchAll(new RegExp(tokens.join('\\s*'), 'g'))];
    if (matches.length !== 1)
      throw new UsageError(
        `The mistake "${name}" must match its reference once, but matches ${matches.length} times: ${find.trim()}`,
      );
    const [{ 0: found, index }] = matches;
    return source.slice(0, index) + replace.trimEnd() + source.slice(index + found.length);
  }, reference);
}
