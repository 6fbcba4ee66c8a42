/** Comparing a person's name in a download with one on a roster, where order, accents and punctuation differ. */
import { simplified } from './sheet';

const unaccented = (name: string): string => name.normalize('NFKD').replace(/\p{M}/gu, '');
const partsOf = (name: string): string[] =>
  unaccented(name)
    .split(/[\s,_]+/)
    .map(simplified)
    .filter(Boolean);

export const isSameName = (a: string, b: string): boolean =>
  partsOf(a).length > 0 && partsOf(a).sort().join() === partsOf(b).sort().join();

/** Whether every part of `name` is in `text`, which may run them together as Canvas does. */
export const holdsName = (text: string, name: string): boolean =>
  partsOf(name).length > 0 && partsOf(name).every((part) => simplified(unaccented(text)).includes(part));

/** False only if the two cannot be one person's, however either was garbled. */
export function mayBeSameName(a: string, b: string): boolean {
  const [ours, theirs] = [a, b].map((name) => partsOf(name).filter((part) => /^[a-z]{2,}$/.test(part)));
  return ours.length === 0 || theirs.length === 0 || ours.some((part) => theirs.includes(part));
}
