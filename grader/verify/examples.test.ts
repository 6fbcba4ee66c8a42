/** The handouts' worked examples are true of the solutions. */
import { catalog } from '../../harness/catalog/catalog';
import { narrate } from '../../harness/explain/narrate';
import { exerciseNamed } from '../../harness/referee/registry';
import { compile } from '../../harness/sandbox/compile';
import { DEFAULT_LIMITS } from '../../harness/sandbox/engine';
import { sandboxed } from '../../harness/sandbox/sandbox';
import { exampleLines, exampleMachine } from '../../harness/scenario/example';
import { parseCalls } from '../../harness/scenario/syntax';
import { readKitFile } from '../files/kit';
import { referenceOf } from './samples';

test.each(catalog().filter(({ runs }) => !runs))(
  'every part of $id has an example that is true',
  async ({ id, parts }) => {
    const compiled = await compile(new Map([['a.ts', referenceOf(id)]]), 'a.ts');
    if (compiled.error) throw new Error(compiled.error.message);
    const program = sandboxed(compiled.bundle, DEFAULT_LIMITS);
    const examples = [
      ...readKitFile(`exercises/${id}/README.md`).matchAll(/```example (\S+)\r?\n([^`]*)```/g),
    ];
    expect(examples).toHaveLength(parts.length);
    const untrue = examples.flatMap(([, machine, text]) => {
      const lines = exampleLines(text);
      return lines.flatMap(({ call, claim }, i) => {
        const calls = parseCalls(
          lines
            .slice(0, i + 1)
            .map((each) => each.call)
            .join('\n'),
          exerciseNamed(id).operations,
        );
        const { replay, violation } = narrate(
          program,
          { exercise: id, machine: exampleMachine(machine), calls },
          10,
        );
        const result = violation?.message ?? replay.steps.at(-1)?.result ?? '';
        const isTrue =
          claim === undefined ? !violation && !/^(null|BUG|\(not made)/.test(result) : result === claim;
        return isTrue ? [] : `${call} gives ${result}`;
      });
    });
    expect(untrue).toEqual([]);
  },
);
