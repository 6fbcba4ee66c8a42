import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { KIT_ROOT } from '../../grader/files/roots';
import { scenarios, SEEDED } from '../fixtures/arbitrary';
import { programFrom, solutionText } from '../fixtures/programs';
import { TAG, type Wire } from '../kernel/host';
import { profile } from '../machine/profiles';
import { play } from '../referee/play';
import type { Program } from '../sandbox/engine';
import { scenarioOf } from '../testing/setup';

const EXERCISES = ['freelist', 'buddy', 'zones', 'slab', 'kmalloc', 'vmalloc', 'faults'];

/** A wrong answer of the right type, or undefined where any answer would do. */
function corrupted(name: string, value: Wire): Wire {
  if (typeof value === 'boolean') return !value;
  if (typeof value === 'bigint') return value + 1n;
  if (typeof value === 'number') return name === 'kmemCacheCreate' ? undefined : value + 2 ** 22;
  if (typeof value !== 'string') return undefined;
  if (value.startsWith(TAG.page)) return TAG.page + (Number(value.slice(1)) + 1);
  if (value.startsWith(TAG.numbers)) return `${value},1`;
  return value.includes('segv') ? `${TAG.other}"handled"` : `${TAG.other}"segv"`;
}

/** The program with its nth answer changed. `changed` says whether it got that far. */
function withOneLie(program: Program, nth: number) {
  const state = { changed: false };
  const liar: Program = {
    ...program,
    start(host, limits) {
      const honest = program.start(host, limits);
      let answers = 0;
      return {
        steps: 0,
        load: (machine) => honest.load(machine),
        release: () => honest.release(),
        call(name, args) {
          const ending = honest.call(name, args);
          const lie = ending.stop ? undefined : corrupted(name, ending.value);
          if (lie === undefined || answers++ !== nth) return ending;
          state.changed = true;
          return { value: lie };
        },
      };
    },
  };
  return { liar, state };
}

describe.each(EXERCISES)('the referee of %s', (id) => {
  const designs = readdirSync(join(KIT_ROOT, 'solutions', id, 'designs')).map((file) =>
    file.replace('.ts', ''),
  );

  test.each([undefined, ...designs])('accepts any history of a correct design (%s)', async (design) => {
    const program = await programFrom(solutionText(id, design));
    fc.assert(
      fc.property(scenarios(id), (scenario) => void expect(play(program, scenario).failure).toBeUndefined()),
      SEEDED,
    );
  });

  test('rejects a history in which one answer is changed', async () => {
    const program = await programFrom(solutionText(id));
    const property = fc.property(scenarios(id), fc.nat(4), (scenario, nth) => {
      const { liar, state } = withOneLie(program, nth);
      const { failure } = play(liar, scenario);
      fc.pre(state.changed);
      expect(failure).toBeDefined();
    });
    fc.assert(property, SEEDED);
  });
});

describe('the whole stack', () => {
  const stackWith = async (texts: Record<string, string>): Promise<Program> => ({
    ...(await programFrom('')),
    layers: Object.fromEntries(
      await Promise.all(Object.entries(texts).map(async ([id, text]) => [id, await programFrom(text)])),
    ),
  });
  const LAYERS = ['buddy', 'zones', 'slab', 'kmalloc', 'vmalloc'];
  const solutions = Object.fromEntries(LAYERS.map((id) => [id, solutionText(id)]));

  test.each(['nothing', ...LAYERS])('accepts any history, with a stand-in for %s', async (missing) => {
    const stack = await stackWith(
      Object.fromEntries(Object.entries(solutions).filter(([id]) => id !== missing)),
    );
    const property = fc.property(
      scenarios('boot'),
      (scenario) => void expect(play(stack, scenario).failure).toBeUndefined(),
    );
    fc.assert(property, { ...SEEDED, numRuns: 15 });
  });

  test('pins a fault on the layer that made it, not on those that were waiting', async () => {
    const stack = await stackWith({
      ...solutions,
      buddy: solutions.buddy.replace('allocated.set(pfn, order);', 'null.crash;'),
    });
    const { failure } = play(
      stack,
      scenarioOf('boot', { machine: profile('toy'), calls: 'kmalloc(8, GFP_KERNEL)' }),
    );
    expect(failure?.violation).toMatchObject({
      rule: 'code/no-throw',
      evidence: { layer: 'buddy', location: { text: 'null.crash;' } },
    });
  });
});
