import { referees } from '#prepared/referees';
import { UsageError } from '../usage-error';
import { common } from './common-rules';
import type { Exercise } from './exercise';
import type { Rulebook } from './rulebook';

/** Each exercise's referee is the folder of its name. The build lists them, so adding one edits no list. */
export function exerciseNamed(id: string): Exercise {
  if (!Object.hasOwn(referees, id))
    throw new UsageError(`This copy of kmemlab has no exercise '${id.slice(0, 40)}'.`);
  return referees[id]();
}

/** The rulebook behind an id such as `buddy/merge-fully`, and the id's second half. */
export function lookUp(id: string): [Rulebook<string, string>, string] {
  const [prefix, name] = id.split('/');
  return [prefix === common.prefix ? common : exerciseNamed(prefix).rulebook, name];
}
