/** The types that a submission's function can be asked to return. Each reads a raw value or refuses it. */
import { TAG, type Wire } from '../kernel/host';

export const WRONG_TYPE = Symbol('wrong type');

export interface ReturnType<T> {
  name: string;
  read(value: Wire): T | typeof WRONG_TYPE;
}

const tagged = (value: Wire, tag: string): string | undefined =>
  typeof value === 'string' && value.startsWith(tag) ? value.slice(1) : undefined;

/** Adding zero turns -0, which Math.ceil can give, into 0. */
const whole = (value: unknown): number | typeof WRONG_TYPE =>
  Number.isSafeInteger(value) ? (value as number) + 0 : WRONG_TYPE;

export const nothing: ReturnType<undefined> = { name: 'anything', read: () => undefined };

export const integer: ReturnType<number> = { name: 'a whole number', read: whole };

export const boolean: ReturnType<boolean> = {
  name: 'true or false',
  read: (value) => (typeof value === 'boolean' ? value : WRONG_TYPE),
};

export const address: ReturnType<bigint> = {
  name: 'an address (a bigint)',
  read: (value) => (typeof value === 'bigint' ? value : WRONG_TYPE),
};

/** Read as its frame number. */
export const page: ReturnType<number> = {
  name: 'a Page',
  read: (value) => whole(Number(tagged(value, TAG.page))),
};

export const integers: ReturnType<number[]> = {
  name: 'an array of whole numbers',
  read(value) {
    const numbers = tagged(value, TAG.numbers)?.split(',').filter(Boolean).map(Number);
    return numbers && numbers.length <= 64 && numbers.every(Number.isSafeInteger) ? numbers : WRONG_TYPE;
  },
};

export function oneOf<Word extends string>(...words: Word[]): ReturnType<Word> {
  return {
    name: words.map((word) => `'${word}'`).join(' or '),
    read: (value) => words.find((word) => value === `${TAG.other}"${word}"`) ?? WRONG_TYPE,
  };
}

function orNull<T>(type: ReturnType<T>): ReturnType<T | null> {
  return { name: `${type.name} or null`, read: (value) => (value === null ? null : type.read(value)) };
}

export const integerOrNull = orNull(integer);
export const addressOrNull = orNull(address);
export const pageOrNull = orNull(page);

export const hex = (value: bigint | number): string =>
  value < 0 ? `-0x${(-value).toString(16)}` : `0x${value.toString(16)}`;

/** A value that the submission returned, in words. */
export function describeReturned(value: Wire): string {
  if (typeof value === 'bigint') return `${hex(value)}n`;
  if (typeof value !== 'string') return String(value);
  const text = value.slice(1, 200);
  return value.startsWith(TAG.page) ? `Page(${text})` : value.startsWith(TAG.numbers) ? `[${text}]` : text;
}
