import { Page, pageToPfn } from '../kernel';
import { cut } from './cut';

const MAX_ITEMS = 24;
const MAX_DEPTH = 3;

function list<T>(items: Iterable<T>, show: (item: T) => string): string {
  const shown: string[] = [];
  for (const item of items) {
    if (shown.length === MAX_ITEMS) return `${shown.join(', ')}, ...`;
    shown.push(show(item));
  }
  return shown.join(', ');
}

/** A short description of any value, for `console.log` and for messages. Runs in the guest. */
export function inspect(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(cut(value, 200));
  if (typeof value === 'bigint') return value < 0n ? `${value}n` : `0x${value.toString(16)}n`;
  if (typeof value === 'function') return '[function]';
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Page) return `Page(${pageToPfn(value)})`;
  if (value instanceof Error) return `${value.name}: ${value.message}`;
  if (value instanceof Promise) return '[a Promise]';
  if (depth === MAX_DEPTH) return '...';
  const inner = (item: unknown): string => inspect(item, depth + 1);
  if (value instanceof Map) return `Map {${list(value, ([key, item]) => `${inner(key)} => ${inner(item)}`)}}`;
  if (value instanceof Set) return `Set {${list(value, inner)}}`;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return `[${list(value as unknown[], inner)}]`;
  return `{${list(Object.keys(value), (key) => {
    const property = Object.getOwnPropertyDescriptor(value, key);
    return `${key}: ${property?.get ? '[getter]' : inner(property?.value)}`;
  })}}`;
}
