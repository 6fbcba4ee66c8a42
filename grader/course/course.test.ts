import Ajv from 'ajv';
import fc from 'fast-check';
import manifestSchema from '../../harness/catalog/manifest.schema.json';
import { SEEDED } from '../../harness/fixtures/arbitrary';
import { courseWith, fileWith } from '../fixtures/helpers';
import { loadCourse } from './course';
import courseSchema from './course.schema.json';
import { extensionsFor, latenessOf } from './deadline';
import { checksOf, pointsOf } from './rubric';

test('the published schemas are valid JSON Schema', () => {
  for (const schema of [courseSchema, manifestSchema]) expect(new Ajv().validateSchema(schema)).toBe(true);
});

test('parts can be reweighted and left out, and keep their numbers', () => {
  const [{ parts }] = loadCourse(
    courseWith({ exercises: { buddy: { parts: { sizes: 0, merge: 10 } } } }),
  ).exercises;
  expect(parts.map(({ number, checks }) => [number, pointsOf(checks)])).toEqual([
    [2, 2],
    [3, 4],
    [4, 6],
    [5, 10],
    [6, 2],
    [7, 2],
  ]);
});

test('however an exercise is scaled, its checks add up exactly', () => {
  const property = fc.property(fc.integer({ min: 1, max: 100_000 }), (hundredths) => {
    const [exercise] = loadCourse(
      courseWith({ exercises: { zones: { points: hundredths / 100 } } }),
    ).exercises;
    expect(pointsOf(checksOf(exercise))).toBe(hundredths / 100);
  });
  fc.assert(property, SEEDED);
});

const due = { due: '2027-03-27T23:59', timeZone: 'Europe/Rome' };

test.each([
  [{ feedback: 'all' }, 'feedback must be one of "full", "rule", "score", but is "all"'],
  [{ titel: 'x' }, 'the file has the unknown key "titel". Allowed: formatVersion, edition, title'],
  [{ exercises: { budy: {} } }, 'exercises has the unknown key "budy". Allowed: freelist, buddy'],
  [{ exercises: { buddy: { points: '25' } } }, 'exercises.buddy.points must be number, but is "25"'],
  [
    { exercises: { buddy: { parts: { merging: 1 } } } },
    'exercises.buddy.parts names the part "merging", which buddy does not have. Allowed: sizes',
  ],
  [{ exercises: { boot: {} } }, 'exercises.boot needs at least one of buddy'],
  [{ limits: { memoryMiB: 1 } }, 'limits.memoryMiB must be >= 8'],
  [{ deadline: { ...due, due: '1 March' } }, 'deadline.due must look like "2027-03-01T23:59"'],
  [
    { deadline: { ...due, due: '2027-02-30T12:00' } },
    'deadline.due is "2027-02-30T12:00", which the calendar does not have',
  ],
  [{ deadline: { ...due, timeZone: 'Rome' } }, 'deadline.timeZone must be an IANA name'],
  [{ deadline: { timeZone: 'UTC' } }, 'deadline needs the key "due"'],
  [{ exercises: { buddy: { due: due.due } } }, 'exercises.buddy.due needs a "deadline"'],
  [{ seedFile: 'gone.txt' }, 'Cannot read the seedFile'],
  [{ formatVersion: 2 }, 'is from a newer kmemlab'],
])('%j is refused with its path and what is allowed', (course, message) => {
  expect(() => loadCourse(courseWith(course))).toThrow(message);
});

test('a course saved by Notepad or PowerShell is the same course', () => {
  const text = '\uFEFF{\r\n "formatVersion": 1, "title": "Système"\r\n}\r\n';
  for (const encoding of ['utf8', 'utf16le'] as const)
    expect(loadCourse(fileWith('c.json', Buffer.from(text, encoding))).title).toBe('Système');
  expect(() => loadCourse(fileWith('c.json', '{\n"formatVersion": 1,\n}'))).toThrow(
    'not valid JSON on line 3',
  );
});

describe('lateness', () => {
  const deadline = { ...due, percentPerDay: 10, maxDays: 3, extensions: { Ada: '2027-04-05T12:00' } };
  const late = (time: string, ids = ['bob'], policy = {}) =>
    latenessOf({ ...deadline, ...policy }, Date.parse(time), { dues: extensionsFor(deadline, ids) });

  test.each([
    ['2027-03-27T23:59:59+01:00', undefined],
    ['2027-03-28T00:00:00+01:00', { days: 1, percent: 10 }],
    // The clocks went forward in between, so this day had 23 hours.
    ['2027-03-28T23:59:00+02:00', { days: 1, percent: 10 }],
    ['2027-03-29T00:30:00+02:00', { days: 2, percent: 20 }],
    ['2027-03-31T00:30:00+02:00', { days: 4, percent: 100 }],
  ])('at %s is %j', (time, expected) => expect(late(time)).toEqual(expected));

  test('an extension, or the grace period, makes work on time', () => {
    expect(late('2027-04-05T11:00:00+02:00', ['7', 'ada'])).toBeUndefined();
    expect(late('2027-03-28T00:10:00+01:00', ['bob'], { graceMinutes: 15 })).toBeUndefined();
  });
});
