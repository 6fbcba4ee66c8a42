import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { UsageError } from '../usage-error';
import { common } from './common-rules';
import type { Exercise } from './exercise';
import type { Rulebook } from './rulebook';

const load = createRequire(__filename);
const loaded = new Map<string, Exercise>();

/** Each exercise's referee is the folder of its name, so adding one edits no list. */
export function exerciseNamed(id: string): Exercise {
  let exercise = loaded.get(id);
  if (!exercise) {
    const path = join(__dirname, '..', 'referees', id, 'index.ts');
    if (!/^[a-z][a-z0-9]*$/.test(id) || !existsSync(path)) {
      throw new UsageError(`This copy of kmemlab has no exercise '${id.slice(0, 40)}'.`);
    }
    loaded.set(id, (exercise = (load(path) as { exercise: Exercise }).exercise));
  }
  return exercise;
}

/** The rulebook behind an id such as `buddy/merge-fully`, and the id's second half. */
export function lookUp(id: string): [Rulebook<string, string>, string] {
  const [prefix, name] = id.split('/');
  return [prefix === common.prefix ? common : exerciseNamed(prefix).rulebook, name];
}
