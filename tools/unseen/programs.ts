/** A folder of programs to measure with: `<exercise>/<design>.ts`, and beside them `mistakes.yaml`. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'yaml';

interface Mistake {
  name: string;
  design: string;
  /** Every rule that it can break. */
  rules: string[];
  edits: { find: string; replace?: string }[];
}

export interface Sample {
  exercise: string;
  name: string;
  text: string;
  /** Absent for a correct design. */
  mistake?: { design: string; rules: string[]; original: string };
}

export function samplesIn(folder: string): Sample[] {
  return readdirSync(folder).flatMap((exercise) => {
    const read = (file: string): string => readFileSync(join(folder, exercise, file), 'utf8');
    const designs = readdirSync(join(folder, exercise)).filter((file) => file.endsWith('.ts'));
    const hasMistakes = existsSync(join(folder, exercise, 'mistakes.yaml'));
    const mistakes = hasMistakes ? (parse(read('mistakes.yaml')) as Mistake[]) : [];
    return [
      ...designs.map((file) => ({ exercise, name: basename(file, '.ts'), text: read(file) })),
      ...mistakes.map(({ name, design, rules, edits }) => {
        const original = read(`${design}.ts`);
        const text = edits.reduce(
          (source, { find, replace = '' }) => source.replace(find, () => replace),
          original,
        );
        return { exercise, name, text, mistake: { design, rules, original } };
      }),
    ];
  });
}
