import { readRoster } from '../lms/read-roster';
import { Identifier } from './identify';

/** For each submitter, the rows that it stands for; `?` for a doubt and `-` for nobody. */
function rowsFor(roster: string, ...submitters) {
  const all = submitters.map((each) => (typeof each === 'string' ? { id: each, name: each } : each));
  const identifier = new Identifier(readRoster(Buffer.from(roster), '', { title: 'Lab', maxScore: 1 }), all);
  return all.map((each) =>
    identifier
      .everyoneIn(each)
      .map(({ person, doubt }) => person?.row ?? (doubt ? '?' : '-'))
      .join('+'),
  );
}

const CANVAS =
  'Student,ID,SIS User ID,SIS Login ID,Section\n"Ash, Ann",101,102,ann,A\n"Bell, Bo",102,103,bo,A\n"Cox, Cy",104,105,cy,A\n';

test("an LMS's number is looked for only in its own column", () => {
  const of = (kind) => ['102', '103', '104'].map((id) => ({ id, kind, name: '' }));
  expect(rowsFor(CANVAS, ...of('canvas'))).toEqual(['2', '-', '3']);
  expect(rowsFor(CANVAS, ...of('number'))).toEqual(['1', '2', '-']);
});

test('the column of folder names is decided once, and a number does not fall through to the next', () => {
  expect(rowsFor(CANVAS, '101', '102', '104', '103', 'CY')).toEqual(['1', '2', '3', '?', '3']);
  expect(rowsFor(CANVAS, '102')).toEqual(['?']);
});

test("Moodle's number counts only where the name agrees", () => {
  const plain = 'id,name\n1,Ann Ash\n2,Bo Bell\n';
  expect(
    rowsFor(
      plain,
      { id: '1', kind: 'participant', name: 'Bo Bell' },
      { id: '2', kind: 'participant', name: 'Team A' },
    ),
  ).toEqual(['2', '-']);
  const worksheet = 'Identifier,Full name,Grade,Maximum grade\nParticipant 1,Ann Ash,,100\n';
  expect(rowsFor(worksheet, { id: '1', kind: 'participant', name: 'Bo Bell' })).toEqual(['?']);
});

test('a folder may be named for several ids, but not for part of one', () => {
  expect(
    rowsFor('id\neve\nfay\nvan_dam\n', 'eve_fay', 'Eve & Fay', 'eve-final', 'van_dam-eve', 'eve+zed'),
  ).toEqual(['1+2', '1+2', '-', '3+1', '1+-']);
});
