import fc from 'fast-check';
import { scenarios, SEEDED } from '../fixtures/arbitrary';
import { exerciseNamed } from '../referee/registry';
import { UsageError } from '../usage-error';
import { formatCall, parseCalls } from './syntax';
import { fromToken, looksLikeToken, toToken } from './token';

const anyScenario = fc.oneof(
  ...['buddy', 'zones', 'kmalloc', 'vmalloc', 'slab', 'faults', 'freelist'].map(scenarios),
);
const { operations } = exerciseNamed('zones');

test('a scenario survives being written as text and read back', () => {
  const property = fc.property(
    anyScenario,
    fc.constantFrom('\n', '; ', '\r\n'),
    ({ exercise, calls }, separator) => {
      const signatures = exerciseNamed(exercise).operations;
      expect(
        parseCalls(calls.map((call) => formatCall(call, signatures)).join(separator), signatures),
      ).toEqual(calls);
    },
  );
  fc.assert(property, SEEDED);
});

test('a scenario survives being a token, which no shell changes', () => {
  const property = fc.property(anyScenario, (scenario) => {
    const token = toToken(scenario);
    expect(token).toMatch(/^k1[\w-]+$/);
    expect(looksLikeToken(token)).toBe(true);
    expect(fromToken(token)).toEqual(scenario);
  });
  fc.assert(property, SEEDED);
});

test('a boolean parameter takes true and false as well as its words', () => {
  const signatures = exerciseNamed('slab').operations;
  expect(parseCalls('kmemCacheCreate(8, 8, true); kmemCacheCreate(8, 8, false)', signatures)).toEqual(
    parseCalls('kmemCacheCreate(8, 8, dma); kmemCacheCreate(8, 8, normal)', signatures),
  );
});

test('a token that is cut short is refused in words', () => {
  const property = fc.property(anyScenario, fc.integer({ min: 4, max: 12 }), (scenario, cut) => {
    expect(() => fromToken(toToken(scenario).slice(0, -cut))).toThrow(/damaged or cut short/);
  });
  fc.assert(property, SEEDED);
});

test('any text is either calls or a usage error', () => {
  const pieces = fc.constantFrom(
    'a',
    '=',
    'allocPages',
    '(',
    ')',
    ',',
    '3 x ',
    'GFP_KERNEL',
    '|',
    '+',
    ';',
    '0x',
    '1',
    ' ',
    'failAt',
    '__proto__',
  );
  const property = fc.property(fc.array(pieces), (text) => {
    try {
      return Array.isArray(parseCalls(text.join(''), operations));
    } catch (error) {
      return error instanceof UsageError;
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 500 });
});

test.each([
  ['allocate(1)', /no call 'allocate'. Choose from: gfpZone/],
  ['freePages(a)', /no earlier call is named 'a'/],
  ['allocPages(GFP_KERNEL)', /write it as allocPages\(gfp, order\)/],
  ['allocPage(GFP_KERNAL)', /'GFP_KERNAL' is not a whole number/],
  ['999999999 x allocPage(0)', /at most 100000 calls/],
])('%s is refused with its cause', (text, message) => {
  expect(() => parseCalls(text, operations)).toThrow(message);
});
