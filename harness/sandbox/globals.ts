/** The globals that people debug and copy with, as kernel/globals.d.ts declares them. Runs in the guest. */
import { Page } from '../kernel';
import { callHost } from '../kernel/host';
import { inspect } from './inspect';

const nothing = (): undefined => undefined;
const shown = (value: unknown): string => (typeof value === 'string' ? value : inspect(value));

/** A first argument such as `'%d pages'` takes the next ones in. */
function print(first: unknown = '', ...rest: unknown[]): void {
  const fill = (mark: string): string => (mark === '%%' ? '%' : rest.length > 0 ? shown(rest.shift()) : mark);
  const start =
    typeof first === 'string' && rest.length > 0 ? first.replace(/%[sdifoOj%]/g, fill) : shown(first);
  callHost('print', [start, ...rest.map(shown)].join(' '));
}

const counts = new Map<unknown, number>();
const elapsed = (label: unknown = 'default'): void => print(`${shown(label)}: 0ms`);
const all = <T>(names: string, value: T): Record<string, T> =>
  Object.fromEntries(names.split(' ').map((name) => [name, value]));

export const guestConsole = {
  ...all('log info warn error debug trace table dirxml group groupCollapsed', print),
  ...all('clear groupEnd time timeStamp profile profileEnd', nothing),
  ...all('timeLog timeEnd', elapsed),
  dir: (value: unknown) => print(inspect(value)),
  assert: (holds: unknown, ...rest: unknown[]) => void (holds || print('Assertion failed:', ...rest)),
  count: (label: unknown = 'default') =>
    print(`${shown(label)}:`, counts.set(label, (counts.get(label) ?? 0) + 1).get(label)),
  countReset: (label: unknown = 'default') => void counts.delete(label),
};

function clone(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value === 'function') throw new TypeError('structuredClone cannot copy a function');
  if (typeof value !== 'object' || value === null || value instanceof Page) return value;
  if (copies.has(value)) return copies.get(value);
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return (value as Uint8Array).slice(0);
  if (value instanceof Date) return new Date(value);
  const copy =
    value instanceof Map ? new Map() : value instanceof Set ? new Set() : Array.isArray(value) ? [] : {};
  copies.set(value, copy);
  if (value instanceof Map)
    for (const [key, item] of value) (copy as typeof value).set(clone(key, copies), clone(item, copies));
  else if (value instanceof Set) for (const item of value) (copy as typeof value).add(clone(item, copies));
  else for (const [key, item] of Object.entries(value)) Reflect.set(copy, key, clone(item, copies));
  return copy;
}

const stream = { write: (text: unknown): boolean => (print(String(text).replace(/\n$/, '')), true) };

/** Every locale is written as JavaScript writes it by itself. */
function formatter(): object {
  return { format: String, compare: (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0) };
}

export function installGlobals(): void {
  Object.assign(globalThis, {
    console: guestConsole,
    global: globalThis,
    process: {
      env: {},
      argv: [],
      platform: 'linux',
      stdout: stream,
      stderr: stream,
      hrtime: Object.assign(() => [0, 0], { bigint: () => 0n }),
      uptime: () => 0,
      memoryUsage: () => all('rss heapTotal heapUsed', 0),
    },
    performance: { now: () => 0, mark: nothing, measure: nothing },
    structuredClone: (value: unknown) => clone(value, new Map()),
    Intl: all('NumberFormat DateTimeFormat ListFormat Collator', formatter),
  });
}
