import fc from 'fast-check';
import { Store } from './store';
import { Work } from './work';

const PATH = 'exercises/buddy/buddy.ts';
const KEY = `kmemlab /os/ file ${PATH}`;

/** In characters. */
let room = Infinity;

function freshStorage(records: Record<string, string> = {}) {
  const methods = {
    getItem: (key: string) => records[key] ?? null,
    removeItem: (key: string) => Reflect.deleteProperty(records, key),
    setItem(key: string, value: string) {
      if (Object.values({ ...records, [key]: value }).join('').length > room)
        throw new Error('Quota exceeded');
      records[key] = value;
    },
  };
  room = Infinity;
  Object.assign(globalThis, {
    localStorage: Object.setPrototypeOf(records, methods),
    location: { pathname: '/os/index.html' },
  });
  return records;
}

const newTab = (starter = 'starter') => new Work(new Map([[PATH, starter]]), new Store());

test('version 1 of the stored work opens, under a newer starter too', () => {
  freshStorage({
    [KEY]: '{"formatVersion":1,"text":"mine"}',
    [`kmemlab /os/ earlier 1800000000000 ${PATH}`]: `{"formatVersion":1,"path":"${PATH}","text":"old","why":"opening a.zip","time":1800000000000}`,
    [`kmemlab /other/ file ${PATH}`]: '{"formatVersion":1,"text":"of another course"}',
  });
  const work = newTab('newer starter');
  expect([[...work.sources.values()], work.earlier.map(({ text }) => text)]).toEqual([['mine'], ['old']]);
});

test("a newer site's record is not overwritten", () => {
  const records = freshStorage({ [KEY]: '{"formatVersion":2,"lines":[]}' });
  const work = newTab();
  work.type(PATH, 'typed');
  expect([records[KEY], work.hasNewerFiles, [...work.unsaved]]).toEqual([
    '{"formatVersion":2,"lines":[]}',
    true,
    [PATH],
  ]);
});

test('work that was cleared from the store under an open tab is stored again', () => {
  freshStorage();
  const work = newTab();
  work.type(PATH, 'mine');
  freshStorage();
  work.catchUp();
  expect(newTab().sources.get(PATH)).toBe('mine');
});

test('a text that is pasted over is still there after a reload', () => {
  freshStorage();
  const [work, long] = [newTab(), 'mine '.repeat(200)];
  for (const text of [long, `${long}more`, 'one line']) work.type(PATH, text);
  expect(newTab().earlier.map(({ text }) => text)).toEqual([`${long}more`]);
});

test('earlier texts make room for the work, and one that is kept again counts as new', () => {
  const records = freshStorage();
  const work = newTab();
  for (const n of [...Array(31).keys(), 0, 98, 99]) work.replace(PATH, `text ${n}`, 'opening');
  expect(work.earlier.map(({ text }) => text).slice(0, 3)).toEqual(['text 98', 'text 0', 'text 30']);
  room = Object.values(records).join('').length;
  work.type(PATH, 'x'.repeat(300));
  expect([newTab().sources.get(PATH), work.earlier.length]).toEqual(['x'.repeat(300), 30]);
});

test('whatever two tabs and a full store do, a stored text goes only by being typed over', () => {
  const action = fc.tuple(
    fc.constantFrom('type', 'open', 'catch up', 'fill or empty'),
    fc.constantFrom(0, 1),
  );
  fc.assert(
    fc.property(fc.array(action, { maxLength: 14 }), (actions) => {
      freshStorage();
      const tabs = [newTab(), newTab()];
      const owed = new Set<string>();
      actions.forEach(([what, which], n) => {
        const [tab, text] = [tabs[which], `text ${n}`];
        if (what === 'fill or empty')
          room = room === Infinity ? Object.values(localStorage).join('').length : Infinity;
        else if (what === 'catch up') tab.catchUp();
        else {
          if (what === 'type') owed.delete(tab.sources.get(PATH) ?? '');
          if (what === 'type') tab.type(PATH, text);
          else tab.replace(PATH, text, 'opening');
          if (tab.unsaved.size === 0) owed.add(text);
        }
        const reloaded = newTab();
        const found = [reloaded.sources.get(PATH), ...reloaded.earlier.map((each) => each.text)];
        expect(found).toEqual(expect.arrayContaining([...owed]));
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});
