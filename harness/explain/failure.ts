/** A failure, explained. It is plain data: the result record stores it and every renderer reads it. */
import { anchorOf, manifestOf, partHeading } from '../catalog/catalog';
import type { Figure } from '../referee/figure';
import { lookUp } from '../referee/registry';
import type { Misconception, Violation } from '../referee/rulebook';
import type { SourceLocation } from '../sandbox/engine';

export interface CitedRule {
  id: string;
  text: string;
  /** Where it is stated: a path in the students' repository, with an anchor. */
  handout: string;
}

/** One call, or a run of like calls, and the state after it. */
export interface Step {
  /** `3`, or `3-514` for a run. Empty for the state before the first call. */
  label: string;
  call: string;
  result: string;
  figures: Figure[];
  /** The lines that it ran, as indexes into the replay's listing. */
  ran?: number[];
}

export interface Replay {
  machine: string;
  callCount: number;
  steps: Step[];
  /** What these calls alone printed. */
  prints: string;
  token: string;
  /** The student's functions that these calls run, line by line. */
  listing?: SourceLocation[];
}

export interface Suspect extends SourceLocation {
  /** Why it is named, in a sentence. */
  evidence: string;
}

export interface Failure {
  rule: CitedRule;
  /** Absent where the course withholds it, like everything below. */
  message?: string;
  misconception?: Misconception & { id: string };
  location?: SourceLocation;
  /** Where the mistake probably is, the likeliest first. Only an exercise's first cause has them. */
  suspects?: Suspect[];
  replay?: Replay;
}

export const isSameLine = (a?: SourceLocation, b?: SourceLocation): boolean =>
  a?.file === b?.file && a?.line === b?.line;

export const byLine = (a: SourceLocation, b: SourceLocation): number =>
  a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1;

/** Whether it is only a todo() that has not been filled in. */
export const isBlank = ({ rule }: Failure): boolean => rule.id === 'code/finished';

/** For every failure but an exercise's first. It may be an echo of that one, and then its evidence misleads. */
export function undiagnosed(failure: Failure): Failure {
  const copy = { ...failure };
  delete copy.misconception;
  return copy;
}

function citeRule(id: string): CitedRule {
  const [{ rules, prefix }, name] = lookUp(id);
  const { text, part } = rules[name];
  const handout =
    part === undefined
      ? 'exercises/README.md#rules-for-all-code'
      : `exercises/${prefix}/README.md#${anchorOf(partHeading(manifestOf(prefix), part))}`;
  return { id, text, handout };
}

export function failureOf(
  { rule, message, evidence }: Violation,
  diagnosis = evidence.misconception,
): Failure {
  const [rulebook, name] = diagnosis ? lookUp(diagnosis) : [];
  return {
    rule: citeRule(rule),
    message: evidence.layer ? `The fault is in your ${evidence.layer}. ${message}` : message,
    ...(diagnosis &&
      rulebook &&
      name && { misconception: { id: diagnosis, ...rulebook.misconceptions[name] } }),
    ...(evidence.location && { location: evidence.location }),
  };
}
