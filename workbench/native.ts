/**
 * Runs a submission in Node itself, so that a debugger can stop in it.
 *
 * There is no isolation and no step is counted. It is for a student's own code: grading never uses it.
 */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { guestScript, guestSourceMap } from '#prepared/guest';
import { KIT_ROOT } from '../grader/files/roots';
import { HALT, type HostFunction, SERVICES, type Wire } from '../harness/kernel/host';
import {
  type Bundle,
  DEFAULT_LIMITS,
  type Ending,
  type Host,
  type Instance,
  type Program,
  type Stop,
} from '../harness/sandbox/engine';
import { definitionOf, locate, SUBMISSION_FILE } from '../harness/sandbox/locate';

interface Guest {
  guestConsole: object;
  connect(
    host: HostFunction,
  ): [
    (factory: unknown, machine: string) => undefined,
    (...args: Wire[]) => Wire,
    (thrown: unknown) => string,
  ];
}

/** A script with a source map that points at the real files, which is what lets breakpoints bind. */
function withSourceMap(code: string, sourceMap: string, folder: string): string {
  const map = JSON.parse(sourceMap) as { sources: string[] };
  map.sources = map.sources.map(
    (source) => pathToFileURL(join(folder, source.replace(/^submission:/, ''))).href,
  );
  const encoded = Buffer.from(JSON.stringify(map)).toString('base64');
  return `${code}\n//# sourceMapping${'URL'}=data:application/json;base64,${encoded}\n`;
}

/** `folder` is where the submission's files are on disk. */
export function native(bundle: Bundle, folder: string): Program {
  const newGuest = compileFunction(
    withSourceMap(`${guestScript}\nreturn guest;`, guestSourceMap, KIT_ROOT),
    [],
    { filename: join(folder, 'kernel.js') },
  ) as () => Guest;
  const factory = compileFunction(
    withSourceMap(bundle.code, bundle.sourceMap, folder),
    ['require', 'module', 'console'],
    {
      filename: join(folder, SUBMISSION_FILE),
    },
  ) as (require: unknown, module: unknown, console: object) => void;

  function start(host: Host): Instance {
    let stop: Stop | undefined;
    const guest = newGuest();
    const [load, invoke, describe] = guest.connect((service, ...args) => {
      try {
        return stop ? HALT : host(SERVICES[service], args);
      } catch (error) {
        stop = { why: 'host', error };
        return HALT;
      }
    });
    const run = (enter: () => Wire): Ending => {
      stop = undefined;
      try {
        const value = enter();
        return stop ? { stop } : { value };
      } catch (error) {
        const [thrown] = describe(error).split('\0');
        const location = locate(bundle, (error as Error | undefined)?.stack ?? '');
        return { stop: stop ?? { why: 'threw', thrown }, location };
      }
    };
    const withConsole = (require: unknown, module: unknown): void =>
      factory(require, module, guest.guestConsole);
    return {
      steps: 0,
      load: (machine) => run(() => load(withConsole, machine)),
      call: (name, args) => run(() => invoke(name, ...args)),
      release: () => undefined,
    };
  }
  return { limits: DEFAULT_LIMITS, start, definitionOf: (name) => definitionOf(bundle, name) };
}
