import { readTime } from './timestamp';

const at = (iso: string) => Date.parse(iso);

test.each([
  'Monday, 1 March 2027, 11:05 PM',
  'Monday, March 1, 2027, 11:05 PM',
  "Monday, 1 March 2027 22:05:00 o'clock GMT",
  'March 1st, 2027 at 11:05pm',
  'lundi 1 mars 2027, 23:05',
  'lundi 1er mars 2027 à 23h05',
  'lunes, 1 de marzo de 2027, 11:05 p. m.',
  'segunda-feira, 1 mar. 2027, 23:05',
  'maanantaina 1. maaliskuuta 2027, 23.05',
  'понедельник, 1 марта 2027, 23:05',
  '1 Mart 2027, Pazartesi, 11:05 ÖS',
  'Thứ Hai, 1 tháng 3 2027, 11:05 PM',
  'الاثنين، ١ مارس ٢٠٢٧، ١١:٠٥ م',
  '2027年 03月 1日(月曜日) 23:05',
  '2027年03月1日 星期一 下午11:05',
  '2027년 3월 1일 (월요일) 오후 11:05',
  '1 Mar 2027 23:05',
  '01-Mar-27 23:05',
  '1.3.2027 23:05',
  '2027-03-01 23:05',
  '2027/03/01 23:05',
  '2027-03-01T22:05:00Z',
  '2027-03-02T03:35:00+05:30',
  '2027-03-01 17:05:00 -0500',
  '2027-03-01 17:05 America/New_York',
  '2027-03-01 23:05 GMT+1',
  'Mar 1, 2027 2:05 PM PST',
  'Mon Mar 1 14:05:00 2027 -0800',
  'Mon Mar 01 2027 14:05:00 GMT-0800 (Pacific Standard Time)',
  'Mon, 01 Mar 2027 22:05:00 GMT',
  '1803938700',
  '46447.9618055556',
])('%s is one moment', (text) => {
  const moment = at('2027-03-01T22:05:00Z');
  expect(readTime(text, 'Europe/Rome')).toEqual({ earliest: moment, latest: moment, isTwoDays: false });
});

test.each([
  ['3/3/2027 10:00', '2027-03-03T10:00Z'],
  ['3/13/27 12:05 AM', '2027-03-13T00:05Z'],
  ['mar., 2 febrero 2027, 23:05', '2027-02-02T23:05Z'],
  ['petak, 1. listopada 2027., 10:00', '2027-10-01T10:00Z'],
  ['poniedziałek, 1 listopada 2027, 10:00', '2027-11-01T10:00Z'],
])('%s can mean only %s', (text, iso) => {
  expect(readTime(text, 'UTC')).toEqual({ earliest: at(iso), latest: at(iso), isTwoDays: false });
});

test.each(['01/03/2027 23:05', '1 listopada 2027 10:00'])('%s can mean two days', (text) => {
  expect(readTime(text, 'UTC')?.isTwoDays).toBe(true);
});

test.each([
  ['2027-03-05', 86_399_999],
  ['2027-10-31 02:30', 3_600_000],
  ['2027-03-01 10:00 CST', 14 * 3_600_000],
])('%s is a span', (text, length) => {
  const { earliest, latest } = readTime(text, 'Europe/Rome');
  expect(latest - earliest).toBe(length);
});

test.each([
  'soon',
  '2027-03-01 10:00 qx',
  '23:05',
  '1 March 23:05',
  '2027-02-30 10:00',
  '2027-03-01 10:00 XYZ',
  '2027-03-01 10:00 Pacific Time',
])('%s is not read', (text) => expect(readTime(text, 'UTC')).toBeUndefined());
