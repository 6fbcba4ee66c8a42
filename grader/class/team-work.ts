/** Which files are a team's work, and what a person should know about that choice. */
import { digest } from '../files/digest';
import { Unreadable } from '../intake/entry';
import { holdsNoExercise, submissionFrom } from '../intake/read-submission';
import { orUnreadable } from '../intake/sources';
import { trimmed, type Submission } from '../intake/submission';
import type { Handin } from '../lms/handin';
import type { Team } from './teams';

export interface Work {
  /** Absent if there is nothing to grade, and then there is a doubt. */
  submission?: Submission;
  /** Those that hold it. */
  handins: Handin[];
  notes: string[];
  doubts: string[];
}

/** Undefined for an exercise that was not worked on. */
export function textDigestOf(submission: Submission, id: string): string | undefined {
  const choice = submission.files[id];
  if (!choice || choice.problem !== undefined || choice.isUntouched) return undefined;
  return digest(submission.sources.get(choice.path));
}

async function read(handin: Handin, ids: string[]): Promise<Submission> {
  const entries = await orUnreadable(() => Promise.resolve(handin.entries()));
  if (entries.length === 0)
    throw new Unreadable('it is empty, as a clone is that was committed into another repository');
  return trimmed(await submissionFrom(entries, ids));
}

/** The exercises that only an earlier attempt has. */
async function leftBehind(handin: Handin, last: Submission, ids: string[]): Promise<string[]> {
  const lacking = ids.filter((id) => textDigestOf(last, id) === undefined);
  const found = new Set<string>();
  for (const attempt of lacking.length > 0 ? (handin.earlier ?? []) : []) {
    const submission = await read(attempt, lacking).catch(() => undefined);
    for (const id of lacking) if (submission && textDigestOf(submission, id)) found.add(id);
  }
  return [...found];
}

export async function workOf({ handins, hasRivals }: Team, ids: string[]): Promise<Work> {
  const none = (doubt: string): Work => ({ handins, notes: [], doubts: [doubt] });
  if (hasRivals) {
    const names = [...new Set(handins.flatMap(({ submitters }) => submitters.map(({ id }) => id)))];
    return none(`There is more than one submission for this student (${names.join(', ')}). Keep one.`);
  }
  const all: { handin: Handin; submission: Submission; texts: string }[] = [];
  for (const handin of handins) {
    try {
      const submission = await read(handin, ids);
      all.push({ handin, submission, texts: ids.map((id) => textDigestOf(submission, id) ?? '').join('') });
    } catch (error) {
      return none(`Could not be read: ${(error as Unreadable).message}.`);
    }
  }
  const worked = all.some(({ texts }) => texts) ? all.filter(({ texts }) => texts) : all;
  const [{ handin, submission, texts }] = worked;
  if (worked.some((each) => each.texts !== texts))
    return none('Members of the team handed in different work. Keep one.');

  const choices = Object.values(submission.files);
  const remarks = (isAmbiguous: boolean): string[] =>
    choices.flatMap(
      (choice) => (!!choice.isAmbiguous === isAmbiguous && (choice.problem ?? choice.note)) || [],
    );
  if (holdsNoExercise(submission))
    return none(remarks(true).join(' ') || `It holds none of ${ids.map((id) => `${id}.ts`).join(', ')}.`);
  const behind = await leftBehind(handin, submission, ids);
  const attempts = (handin.earlier?.length ?? 0) + 1;
  return {
    submission,
    handins: worked.map((each) => each.handin),
    notes: [
      ...remarks(false),
      ...(texts === '' && choices.every(({ problem }) => !problem)
        ? ['It holds only the untouched starter.']
        : []),
      ...(attempts > 1 ? [`Graded the last of ${attempts} attempts.`] : []),
    ],
    doubts: [
      ...remarks(true),
      ...behind.map((id) => `The last attempt lacks ${id}.ts, which an earlier one has.`),
    ],
  };
}
