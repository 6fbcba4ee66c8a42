/** Reads a time as an LMS, a spreadsheet or a person wrote it, and says so when it can be read in several ways. */
import { DateTime, IANAZone } from 'luxon';
import { knows, type Language, languagesFor, wordsIn } from './calendar-words';
import { takeZone } from './time-zones';

export interface Time {
  /** In milliseconds since 1970. They differ for a date alone, or an hour that the clocks go through twice. */
  earliest: number;
  latest: number;
  /** As in `3/4/2027`. */
  isTwoDays: boolean;
}

type Day = { year: number; month: number; day: number };

const CLOCKS = [
  /(?<![\d+-])(\d{1,2}) ?[:h時时点시] ?(\d\d)(?:[:分분] ?(\d\d)(?:[.,](\d+))?)?/,
  /(?<=\d{4}\D.*?)(?<![\d.])(\d{1,2})\.(\d\d)(?:\.(\d\d))?(?!\.?\d)/,
  /(?<!\d)(\d{1,2})(?= ?[ap]m\b)/i,
];
const FILLERS = /\b(o'clock|hrs?|uhr|alle|ore|at|on)\b|(?<=\d)(st|nd|rd|th|er)\b/gi;
const EXCEL_EPOCH = { year: 1899, month: 12, day: 30 };

function tidied(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(/−/g, '-')
    .replace(/(?<=\d)T(?=\d)/, ' ')
    .replace(/(?<![a-z])([ap])\.? ?m\b\.?/i, '$1m ')
    .replace(/([πμ])\. ?μ\./, '$1μ')
    .replace(/\bsept\b/i, 'sep')
    .replace(FILLERS, ' ')
    .trim();
}

/** Two digits are of this century, and Thailand counts from 543 BC. */
const fullYear = (year: number): number => (year < 100 ? 2000 + year : year > 2400 ? year - 543 : year);

function daysInNumbers(text: string, numbers: string[]): Day[] {
  const [a, b, c] = numbers.map(Number);
  if (numbers[0].length === 4) return [{ year: fullYear(a), month: b, day: c }];
  const dayFirst = { year: fullYear(c), month: b, day: a };
  // Nobody puts the month first between dots, or before the Vietnamese word for it.
  return /\d\. ?\d+\.|tháng/i.test(text) ? [dayFirst] : [dayFirst, { ...dayFirst, month: a, day: b }];
}

/** `listopad` is October in Zagreb and November in Prague, so the reading whose weekday fits wins. */
function daysInWords(words: string[], numbers: string[], languages: Language[]): Day[] {
  const [day, year] = (numbers[0].length === 4 ? numbers.toReversed() : numbers).map(Number);
  const readings = languages.flatMap(({ months, weekdays }) =>
    words.flatMap((word, i) => {
      const date = { year: fullYear(year), month: months.get(word) ?? 0, day };
      const { isValid, weekday } = DateTime.fromObject(date, { zone: 'UTC' });
      const fit = words.filter((other, j) => j !== i && weekdays.get(other)?.includes(weekday)).length;
      return isValid ? { date, fit } : [];
    }),
  );
  const best = Math.max(...readings.map(({ fit }) => fit));
  return readings.filter(({ fit }) => fit === best).map(({ date }) => date);
}

/** Seconds or milliseconds since 1970, or a spreadsheet's count of days. */
function fromNumber(text: string, zone: string): Time | undefined {
  if (/^\d{10}(\d{3})?$/.test(text)) {
    const moment = Number(text.padEnd(13, '0'));
    return { earliest: moment, latest: moment, isTwoDays: false };
  }
  const seconds = Math.round(86_400 * Number(text.replace(',', '.')));
  const time = DateTime.fromObject(EXCEL_EPOCH, { zone: 'UTC' }).plus({ seconds });
  return readTime(time.toFormat(/[.,]/.test(text) ? 'yyyy-MM-dd HH:mm:ss' : 'yyyy-MM-dd'), zone);
}

/** `zone` applies when the text names none. Undefined if any part of it is not understood. */
export function readTime(written: string, zone: string): Time | undefined {
  const text = tidied(written.slice(0, 200));
  if (/^(\d{10}|\d{13}|[456]\d{4}([.,]\d+)?)$/.test(text)) return fromNumber(text, zone);
  const clock = CLOCKS.map((pattern) => pattern.exec(text)).find(Boolean);
  const { zones, rest } = takeZone(clock ? text.slice(clock.index + clock[0].length) : '');
  const date = `${text.slice(0, clock?.index)} ${rest}`;
  const [words, numbers] = [wordsIn(date), date.match(/\d+/g) ?? []];
  const languages = languagesFor(words);
  // Short words join the parts of a date. A longer one, or one in capitals, may be a zone that we do not know.
  const isStrange = (word: string): boolean =>
    !languages.some((language) => knows(language, word.toLowerCase()));
  if (date.match(/(?<!\p{L})([A-Za-z]{4,}|[A-Z]{2,})(?!\p{L})/gu)?.some(isStrange)) return undefined;

  const days =
    numbers.length === 3
      ? daysInNumbers(date, numbers)
      : numbers.length === 2
        ? daysInWords(words, numbers, languages)
        : [];
  // The half of the day is next to the clock: a weekday's short name could be mistaken for it elsewhere.
  const beside = [wordsIn(rest)[0], wordsIn(/\D*$/.exec(text.slice(0, clock?.index))?.[0] ?? '').at(-1)];
  const [isAfternoon] = beside.flatMap((word = '') =>
    languages.flatMap((each) => each.isAfternoon.get(word) ?? []),
  );
  const [hours, minute, second] = [1, 2, 3].map((i) => Number(clock?.[i] ?? 0));
  const hour = isAfternoon === undefined || hours > 12 ? hours : (hours % 12) + (isAfternoon ? 12 : 0);
  // A word that we do not know, right after such a time, may well say which half of the day it is.
  if (
    isAfternoon === undefined &&
    hours <= 12 &&
    beside[0] &&
    isStrange(beside[0]) &&
    !/^(h|分|น)$/.test(beside[0])
  )
    return undefined;
  const millisecond = Number((clock?.[4] ?? '').padEnd(3, '0').slice(0, 3));

  const home = IANAZone.create(zone);
  const readings = days.map((day) => {
    const all = (zones.length > 0 ? zones : [home])
      .map((each) => DateTime.fromObject({ ...day, hour, minute, second, millisecond }, { zone: each }))
      .filter((time) => time.isValid && time.year >= 1990)
      .flatMap((time) => (clock ? time.getPossibleOffsets() : [time, time.endOf('day')]));
    // Of the zones that share an abbreviation, the course's own is meant.
    const local = all.filter((time) => time.offset === home.offset(time.toMillis()));
    return (local.length > 0 ? local : all).map((time) => time.toMillis());
  });
  const moments = readings.flat();
  if (moments.length === 0) return undefined;
  const isTwoDays = new Set(readings.flatMap((each) => each.slice(0, 1))).size > 1;
  return { earliest: Math.min(...moments), latest: Math.max(...moments), isTwoDays };
}
