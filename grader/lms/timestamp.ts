import { DateTime, Info } from 'luxon';

/** Moodle writes dates in the teacher's language. */
const LANGUAGES = 'en de fr es it pt nl ca pl sv da nb fi cs hu ro tr el ru uk'.split(' ');

let months: Map<string, number> | undefined;

function monthNamed(word: string): number | undefined {
  months ??= new Map(
    [
      Info.months('short', { locale: 'en-US' }),
      ...LANGUAGES.flatMap((locale) => [
        Info.months('long', { locale }),
        Info.monthsFormat('long', { locale }),
      ]),
    ].flatMap((names) => names.map((name, i): [string, number] => [name.toLowerCase(), i + 1])),
  );
  return months.get(word.toLowerCase());
}

/** `Monday, 1 March 2027, 11:05 PM`, in any order. A date of numbers alone could be read two ways, and is refused. */
function fromWords(text: string, zone: string): DateTime | undefined {
  const [clock, hours, minute, half = ''] =
    /(\d{1,2}):(\d\d)(?::\d\d)?\s*([ap](?=\.? ?m\b))?/i.exec(text) ?? [];
  const date = text.replace(clock ?? '', ' ');
  const [month, another] = (date.match(/\p{L}+/gu) ?? []).flatMap((word) => monthNamed(word) ?? []);
  const [year, day] = [/\b\d{4}\b/, /\b\d{1,2}\b/].map((pattern) => Number(pattern.exec(date)?.[0]));
  if (!clock || !month || another || !year || !day) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return DateTime.fromObject({ year, month, day, hour, minute: Number(minute) }, { zone });
}

/** In milliseconds since 1970. `zone` applies when the text gives no offset. */
export function parseTimestamp(text: string, zone: string): number | undefined {
  const iso = text
    .trim()
    .replace(/^(\d{4})\/(\d\d)\//, '$1-$2-')
    .replace(/^(\S+) +(?=\d)/, '$1T')
    .replace(/T(\d:)/, 'T0$1')
    .replace(/ +(?=[Z+-])/, '')
    .replace(/ UTC$/, 'Z');
  const time = /^\d{4}-\d\d-\d\dT/.test(iso)
    ? DateTime.fromISO(iso, { zone })
    : /\d:\d/.test(text)
      ? fromWords(text, zone)
      : undefined;
  return time?.isValid ? time.toMillis() : undefined;
}
