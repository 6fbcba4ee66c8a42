import { join } from 'node:path';
import { KIT_ROOT } from '../files/roots';
import { readJson } from '../fixtures/helpers';
import { accountOf } from './account';
import { indexPage } from './index-page';
import { standingsOf } from './standings';

test('a misconception is shown however many broken rules outnumber it, and counts a student once', () => {
  const record = readJson(join(KIT_ROOT, 'grader', 'fixtures', 'v1', 'shard1', 'class.json'));
  const [student] = record.students;
  const having = (causes) => ({ ...student, exercises: [{ ...student.exercises[0], causes }] });
  const rules = Array.from({ length: 20 }, (_, i) => ({ kind: 'rule', id: `r${i}`, text: `Rule ${i}` }));
  const once = { kind: 'misconception', id: 'm', text: 'Merging only once' };
  const students = [having(rules), having(rules), having([rules[19]]), having([once, once])];
  const standings = standingsOf({ ...record, students });
  const text = indexPage(standings, accountOf(standings)).replace(/(<[^>]*>|\s)+/g, ' ');
  expect(text).toContain('Likely misconception Students buddy Merging only once m 1 (25%)');
  expect(text).toContain('no diagnosis Students buddy Rule 19 r19 3 (75%) buddy Rule 0 r0 2 (50%)');
});
