import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from '../../grader/files/roots';
import { Random } from '../machine/random';
import { compile } from '../sandbox/compile';
import { DEFAULT_LIMITS } from '../sandbox/engine';
import { sandboxed } from '../sandbox/sandbox';
import { Explorer } from './explore';
import { play } from './play';
import { exerciseNamed } from './registry';

const IDS = ['freelist', 'buddy', 'zones', 'slab', 'kmalloc', 'vmalloc', 'faults', 'callers'];

test.each(IDS)('the moves of %s cope with any function that is left out', async (id) => {
  const text = readFileSync(join(KIT_ROOT, 'solutions', id, `${id}.ts`), 'utf8');
  const compiled = await compile(new Map([['a.ts', text]]), 'a.ts');
  if (compiled.error) throw new Error(compiled.error.message);
  const program = sandboxed(compiled.bundle, DEFAULT_LIMITS);
  const { generator, operations } = exerciseNamed(id);
  if (!generator) throw new Error('No generator');
  // Only the student's own functions can be unwritten.
  for (const missing of Object.keys(operations).filter(
    (op) => operations[op].parts?.length || operations[op].allocates,
  )) {
    for (const move of generator.moves) {
      const only = { ...generator, moves: [{ ...move, weight: 1 }] };
      const random = new Random(`${missing} ${generator.moves.indexOf(move)}`);
      const round = new Explorer(only, move.part, (part) => part <= move.part, random).next();
      let count = 0;
      const { failure } = play(
        program,
        {
          exercise: id,
          machine: round?.machine ?? generator.machines[0].make(random, () => true),
          calls: [],
        },
        { andThen: round?.play, rewrite: (call) => (call.op === missing || count++ > 30 ? undefined : call) },
      );
      expect(failure?.violation.message).toBeUndefined();
    }
  }
});
