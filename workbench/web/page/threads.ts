import type { Site } from '../../../grader/course/site';
import { fetchData } from '../fetch-data';
import type { Modules } from '../workers/browser-supplies';
import type { Checker } from '../workers/checker';
import type { Types } from '../workers/type-service';
import { Lane } from './lane';
import { Thread, type Task } from './thread';

const KIT = (document.currentScript as HTMLScriptElement).src;
const GIVE_UP_ON_TYPES_MS = 20_000;

let modules: Promise<Modules> | undefined;

async function compileModules(): Promise<Modules> {
  const compile = (name: string): Promise<WebAssembly.Module> =>
    WebAssembly.compileStreaming(fetchData(name, KIT));
  try {
    const [engine, esbuild] = await Promise.all([compile('engine.wasm'), compile('esbuild.wasm')]);
    return { engine, esbuild };
  } catch (error) {
    modules = undefined;
    throw error;
  }
}

/** Each has a worker of its own, so that none waits for another. */
export const checkerLane = (site: Site): Lane<Checker> =>
  new Lane(
    new Thread<Checker>(new URL('checker.js', KIT), async (api) =>
      api.start(site, await (modules ??= compileModules())),
    ),
  );

const types = new Thread<Types>(new URL('type-service.js', KIT), (api) => api.start());

/** Types are a help and cost nothing, so where the compiler fails or does not finish, there is simply no answer. */
export function askTypes<Result>(task: Task<Types, Result>): Promise<Result | undefined> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return types
    .call((api) => {
      timer = setTimeout(() => types.stop(), GIVE_UP_ON_TYPES_MS);
      return task(api);
    })
    .catch(() => undefined)
    .finally(() => clearTimeout(timer));
}
