/** A failure points into the student's own code, says only what was seen, and is told once. */
import { grade } from '../fixtures/grade';
import { edited } from '../fixtures/helpers';

async function told(id: string, right: string, wrong: string) {
  const text = edited(id, right, wrong);
  const result = await grade(id, text);
  const line = text.slice(0, text.indexOf(wrong)).split('\n').length;
  return { ...result, line, cause: result.causes[0] };
}

test('a merge loop that stops short is named, and not taken for merging only once', async () => {
  const { cause, causes, line } = await told(
    'buddy',
    'order < MAX_PAGE_ORDER &&',
    'order < MAX_PAGE_ORDER - 1 &&',
  );
  expect(causes).toHaveLength(1);
  expect(cause.message).toContain('up to order 9, but here it does not make order 10');
  expect(cause.misconception).toBeUndefined();
  expect(cause.suspects?.[0]).toMatchObject({ file: 'buddy.ts', line });
  expect(cause.replay?.steps.map(({ call }) => call)).toContainEqual(
    expect.stringMatching(/^freeBlock\(a, \d\)/),
  );
  // The student does the mending.
  expect(JSON.stringify(cause)).not.toContain('=> ++n');
});

test('each step of the viewer has the lines that it ran', async () => {
  const { cause } = await told('buddy', 'order < MAX_PAGE_ORDER &&', 'order < 1 &&');
  const { steps = [], listing = [] } = cause.replay ?? {};
  const stepsRunning = (code: string) =>
    steps
      .filter(({ ran }) => ran?.some((i) => listing[i].text.includes(code)))
      .map(({ call }) => call.split('(')[0]);
  expect(stepsRunning('let pfn = start')).toEqual(['At the start']);
  expect(stepsRunning('allocated.delete')).toEqual(['freeBlock']);
});

test("buddies taken from the zone's start are one failure, with no false cause", async () => {
  const { cause, causes } = await told(
    'buddy',
    'function release(zone: ZoneType, pfn: Pfn, order: Order): void {',
    `function release(zone: ZoneType, pfn: Pfn, order: Order): void {
      const base = machine.zones.find(({ type }) => type === zone)!.startPfn;
      const buddyOf = (at: Pfn, n: Order) => base + ((at - base) ^ (1 << n));
      const mergedPfn = (at: Pfn, n: Order) => Math.min(at, buddyOf(at, n));`,
  );
  expect(causes).toHaveLength(1);
  expect(cause.misconception).toBeUndefined();
  expect(cause.message).toContain('the buddy of 16 at order 4 is 0');
});

test('a refused call that damages the records is blamed itself', async () => {
  const { cause, line } = await told(
    'freelist',
    'if (allocated.get(pfn) !== count) BUG',
    'const length = allocated.get(pfn); allocated.delete(pfn);\nif (length !== count) BUG',
  );
  expect(cause).toMatchObject({
    rule: { id: 'freelist/bad-free' },
    message: expect.stringMatching(/^Call 2 was rightly refused/),
  });
  expect(cause.location).toBeUndefined();
  expect(cause.suspects?.map((each) => each.line)).toContain(line);
});

test('a fraction is not taken for a mix of types', async () => {
  const { cause } = await told('slab', 'BigInt(i * cache.stride)', 'BigInt((i * cache.stride) / 3)');
  expect(cause.misconception?.id).toBe('code/bigint-fraction');
});

test('a missing rollback is told as one, and only its function is named', async () => {
  const { cause } = await told('vmalloc', 'release(area, address);', '');
  expect(cause.message).toMatch(/^Memory ran out and vmalloc returned null/);
  expect(cause.suspects?.[0].text).toContain('function vmalloc');
});

test('an endless loop is the first suspect', async () => {
  const { cause, line } = await told(
    'kmalloc',
    'let order = 0;',
    'while (size > 0) Math.abs(size);\nlet order = 0;',
  );
  expect(cause.suspects?.[0].line).toBe(line);
});

test('two mistakes stay two, and the same code gives the same bytes', async () => {
  const text = edited('buddy', '2 ** order < bytes', '2 ** order <= bytes').replace(
    'allocated.delete(pfn);',
    '',
  );
  const result = await grade('buddy', text);
  expect(result.causes.map(({ rule }) => rule.id)).toEqual(['buddy/order-for-size', 'buddy/bad-free']);
  expect(await grade('buddy', text)).toEqual(result);
});
