import { manifestOf, partHeading } from '../../harness/catalog/catalog';
import { common } from '../../harness/referee/common-rules';
import { exerciseNamed } from '../../harness/referee/registry';
import type { Rulebook } from '../../harness/referee/rulebook';
import type { RubricExercise } from '../course/rubric';
import { readKitFile } from '../files/kit';
import { statesPoints } from '../course/points-table';

const plain = (text: string): string => text.replace(/[`\\]/g, '').replace(/\s+/g, ' ');

function unstated(
  { prefix, rules }: Rulebook<string, string>,
  part: number | undefined,
  text: string,
): string[] {
  return Object.entries(rules)
    .filter(
      ([id, rule]) => rule.part === part && !plain(text).includes(plain(`${prefix}/${id}: ${rule.text}`)),
    )
    .map(([id]) => `the rule ${prefix}/${id} is not stated, word for word, in its part of the handout`);
}

/** What the referee enforces and the handout does not say. `exercise` must have all its parts and its own points. */
export function handoutGaps(exercise: RubricExercise): string[] {
  const handout = readKitFile(`exercises/${exercise.id}/README.md`);
  const sections = handout.split(/^## /m);
  const { rulebook } = exerciseNamed(exercise.id);
  const homeless = Object.entries(rulebook.rules).filter(
    ([, { part }]) => !exercise.parts.some(({ number }) => number === part),
  );
  return [
    ...unstated(common, undefined, readKitFile('exercises/README.md')),
    ...homeless.map(([id]) => `the rule ${exercise.id}/${id} names no part of the manifest`),
    ...exercise.parts.flatMap(({ number }) => {
      const heading = partHeading(manifestOf(exercise.id), number);
      const section = sections.find((text) => text.split(/\r?\n/)[0] === heading);
      return section === undefined
        ? [`the handout has no heading "## ${heading}"`]
        : unstated(rulebook, number, section);
    }),
    ...(statesPoints(handout, exercise) ? [] : ["the handout's table of points differs from the manifest"]),
  ];
}
