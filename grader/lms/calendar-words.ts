/** The words for months, weekdays and halves of the day, in the languages that an LMS may write a date in. */

const LOCALES = (
  'en-US en-GB de de-AT fr es it pt nl ca gl eu pl cs sk sl hr bs sr sr-Latn mk bg ru uk be lt lv et fi sv da nb ' +
  'is ga cy hu ro sq el tr az ka hy kk uz he ar ar-JO fa ur hi bn ta th vi id ms fil sw af ja ko zh zh-TW'
).split(' ');

/** People write these, but newer locale data has AM and PM in the place of some. */
const MORNING = '오전 午前 上午 早上 凌晨 vorm fm πμ'.split(' ');
const AFTERNOON = '오후 午後 下午 中午 晚上 nachm em μμ'.split(' ');

export interface Language {
  /** From 1. */
  months: Map<string, number>;
  /** By word, the days that it can mean. Monday is 1. */
  weekdays: Map<string, number[]>;
  /** Whether each of its words for a half of the day means the afternoon. */
  isAfternoon: Map<string, boolean>;
}

export const wordsIn = (text: string): string[] =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .match(/[\p{L}\p{M}]+/gu) ?? [];

function languageOf(locale: string): Language {
  const wordsFor = (type: string, options: Intl.DateTimeFormatOptions, dates: number[]): string[][] => {
    const format = new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC', calendar: 'gregory' });
    return dates.map((date) =>
      wordsIn(format.formatToParts(date).find((part) => part.type === type)?.value ?? ''),
    );
  };
  const language: Language = { months: new Map(), weekdays: new Map(), isAfternoon: new Map() };
  // 2024 began on a Monday.
  const months = Array.from({ length: 12 }, (_, i) => Date.UTC(2024, i, 1));
  const days = Array.from({ length: 7 }, (_, i) => Date.UTC(2024, 0, i + 1));
  for (const width of ['long', 'short'] as const) {
    // Many languages decline a month that follows a day.
    for (const day of [undefined, 'numeric'] as const) {
      const names = wordsFor('month', { month: width, day }, months).map((words) => words.at(-1) ?? '');
      names.forEach(
        (name, i) => names.indexOf(name) === names.lastIndexOf(name) && language.months.set(name, i + 1),
      );
    }
    wordsFor('weekday', { weekday: width }, days).forEach((words, i) => {
      for (const word of words) language.weekdays.set(word, [...(language.weekdays.get(word) ?? []), i + 1]);
    });
  }
  wordsFor(
    'dayPeriod',
    { hour: 'numeric', hour12: true },
    [9, 21].map((hour) => Date.UTC(2024, 0, 1, hour)),
  ).forEach((words, i) => words.length === 1 && language.isAfternoon.set(words[0], i === 1));
  for (const word of [...MORNING, ...AFTERNOON]) language.isAfternoon.set(word, AFTERNOON.includes(word));
  return language;
}

const loaded: Language[] = [];

/** Loading them all takes a moment, so English comes alone if it knows every word. */
export function languagesFor(words: string[]): Language[] {
  const english = (loaded[0] ??= languageOf(LOCALES[0]));
  if (words.every((word) => knows(english, word))) return [english];
  return LOCALES.map((locale, i) => (loaded[i] ??= languageOf(locale)));
}

export const knows = ({ months, weekdays, isAfternoon }: Language, word: string): boolean =>
  months.has(word) ||
  weekdays.has(word) ||
  isAfternoon.has(word) ||
  [...weekdays.keys()].some((day) => day.length > 5 && word.startsWith(day));
