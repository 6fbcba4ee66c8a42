/**
 * The glue that runs beside the submission, inside the sandbox.
 *
 * Nothing here is trusted. A submission can tamper with all of it, and gains only the power to return
 * values and call the kernel, which it had already.
 */
import * as kernel from '../kernel';
import { connectHost, type HostFunction, TAG, type Wire } from '../kernel/host';
import { installMachine, PAGES_PER_SECTION } from '../kernel/machine';
import { cut } from './cut';
import { installGlobals } from './globals';
import { inspect } from './inspect';

export { guestConsole } from './globals';

type Exported = Record<string, ((...args: unknown[]) => unknown) | undefined>;
type Factory = (require: (name: string) => unknown, module: { exports: Exported }) => void;

const { Page, pageToPfn, pfnToPage } = kernel;
const OriginalError = Error;
let exported: Exported = {};

function toWire(value: unknown): Wire {
  const type = typeof value;
  if (type === 'number' || type === 'bigint' || type === 'boolean' || value == null) return value as Wire;
  if (value instanceof Page) return TAG.page + pageToPfn(value);
  if (Array.isArray(value) && value.length <= 64) {
    let numbers = 0;
    while (typeof value[numbers] === 'number') numbers++;
    if (numbers === value.length) return TAG.numbers + value.join();
  }
  return TAG.other + inspect(value);
}

function fromWire(value: Wire): unknown {
  return typeof value === 'string' ? pfnToPage(Number(value.slice(1))) : value;
}

function invoke(name: string, a: Wire, b: Wire, c: Wire, d: Wire): Wire {
  const target = exported[name];
  if (typeof target !== 'function') return TAG.notExported;
  return toWire(target(fromWire(a), fromWire(b), fromWire(c), fromWire(d)));
}

/** What was thrown and where, separated by a NUL. */
function describe(thrown: unknown): string {
  if (!(thrown instanceof OriginalError)) return cut(inspect(thrown), 300);
  const text = `${thrown.name}: ${cut(String(thrown.message), 300)}`.replaceAll('\0', ' ');
  return `${text}\0${String(thrown.stack).slice(0, 4000)}`;
}

/** Returns the entry points: load, invoke, describe and whereAmI. */
export function connect(host: HostFunction): unknown[] {
  connectHost(host);
  if (typeof console === 'undefined') installGlobals();
  // A plain copy, because a module's live bindings are getters, and those cost steps.
  const api = { ...kernel, PAGES_PER_SECTION };
  const load = (factory: Factory, machine: string): void => {
    installMachine(machine);
    const module = { exports: {} };
    factory((name) => {
      if (name !== 'kmemlab/kernel') throw new Error(`Cannot import '${name}' in the sandbox`);
      return api;
    }, module);
    exported = { ...module.exports };
  };
  return [load, invoke, describe, () => describe(new OriginalError())];
}
