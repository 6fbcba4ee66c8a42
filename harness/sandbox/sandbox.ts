/** Runs a compiled submission in QuickJS, where it can reach nothing but the host function it is given. */
import { guestScript } from '#prepared/guest';
import { HALT, SERVICES, type Wire } from '../kernel/host';
import type { Bundle, Ending, Host, Instance, Limits, Program, Stop } from './engine';
import { definitionOf, locate, locateLoop, SUBMISSION_FILE } from './locate';
import { QuickJs, type Handle, type Hooks, type Image } from './quickjs';

/** Low enough that QuickJS notices an overflow before the host's own stack does. */
const STACK_BYTES = 256 * 1024;
/** Free heap in the image, so that most scenarios never grow the memory and the instance can be reused. */
const SPARE_HEAP_BYTES = 2 * 1024 * 1024;
/** The host's share of a kernel call, charged so that a loop around one ends as soon as any other. */
const STEPS_PER_HOST_CALL = 50;
/** Fuel past the limit. Within it QuickJS stops politely and knows the line; beyond it the meter traps. */
const GRACE_STEPS = 2_000_000;
export const NO_MAP = '{"version":3,"sources":[],"names":[],"mappings":""}';
const FULL_TANK = 2 ** 31 - 1;

/** An instance whose hooks can be pointed at a new user. */
interface Slot {
  vm: QuickJs;
  hooks: Hooks;
}

function newSlot(): Slot {
  const hooks: Hooks = { call: () => undefined, shouldStop: () => false };
  const vm = new QuickJs(hooks);
  vm.fuel = FULL_TANK;
  return { vm, hooks };
}

/** QuickJS with the guest runtime loaded, and the handles of the runtime's entry points. */
interface Base {
  image: Image;
  entry: Record<'load' | 'invoke' | 'describe' | 'whereAmI', Handle>;
}

let base: Base | undefined;
const idle: Slot[] = [];

function buildBase(): Base {
  const { vm } = newSlot();
  vm.initialise();
  vm.c.qjs_set_max_stack_size(STACK_BYTES);
  const connect = vm.evaluate(`(function (host) {${guestScript}\nreturn guest.connect(host);})`, 'kernel');
  const entries = vm.call(connect, [vm.hostFunction()]);
  if (vm.c.qjs_is_exception(entries)) throw new Error('The guest runtime did not start');
  const [load, invoke, describe, whereAmI] = [0, 1, 2, 3].map((i) => vm.c.qjs_get_prop_uint32(entries, i));
  vm.c.wasm_free(vm.c.wasm_malloc(SPARE_HEAP_BYTES));
  return { image: vm.capture(), entry: { load, invoke, describe, whereAmI } };
}

function slotAt(image: Image): Slot {
  for (let slot = idle.pop(); slot; slot = idle.pop()) if (slot.vm.rewind(image)) return slot;
  const slot = newSlot();
  slot.vm.rewind(image);
  return slot;
}

/** The base with one submission parsed in it, and none of it run. */
interface Parsed {
  image?: Image;
  factory: Handle;
  steps: number;
}

/** A bundle, and once an instance has parsed it, the result: parsing costs more than most scenarios do. */
interface Script {
  bundle: Bundle;
  parsed?: Parsed;
  starts: number;
}

class SandboxInstance implements Instance {
  steps = 0;
  private readonly base = (base ??= buildBase());
  private readonly slot: Slot;
  private readonly vm: QuickJs;
  private readonly names = new Map<string, Handle>();
  /** Set once the running call must end, whatever the guest does about it. */
  private stop?: Stop;

  constructor(
    private readonly script: Script,
    private readonly limits: Limits,
    host: Host,
  ) {
    this.slot = slotAt(script.parsed?.image ?? this.base.image);
    this.vm = this.slot.vm;
    this.vm.fuel = FULL_TANK;
    this.vm.c.qjs_set_memory_limit(limits.memoryMiB * 2 ** 20);
    this.slot.hooks.shouldStop = () => {
      if (this.vm.fuel < GRACE_STEPS) this.stop ??= { why: 'steps' };
      return this.stop !== undefined;
    };
    this.slot.hooks.call = ([service, ...args]) => {
      this.vm.fuel -= STEPS_PER_HOST_CALL;
      if (this.slot.hooks.shouldStop()) return HALT;
      try {
        return host(SERVICES[service as number], args);
      } catch (error) {
        // The host's stack can run out under deep guest recursion, which is still the guest's doing.
        this.stop = isStackOverflow(error) ? { why: 'stack' } : { why: 'host', error };
        return HALT;
      }
    };
  }

  /** The image is taken before anything else happens, so the first instance and the later ones are alike. */
  private parse(): Parsed | Ending {
    const { vm } = this;
    let factory = 0;
    const ending = this.run(() => {
      factory = vm.evaluate(`(function (require, module) {${this.script.bundle.code}\n})`, SUBMISSION_FILE);
      return vm.c.qjs_is_exception(factory) ? factory : vm.write(undefined);
    });
    if (ending.stop) return ending;
    // An image is expensive, and most edited copies are started only once.
    const parsed = { factory, steps: this.steps };
    return this.script.starts++ === 0 ? parsed : (this.script.parsed = { ...parsed, image: vm.capture() });
  }

  load(machine: string): Ending {
    const parsed = this.script.parsed ?? this.parse();
    if (!('factory' in parsed)) return parsed;
    this.steps = parsed.steps;
    return this.run(() => this.vm.call(this.base.entry.load, [parsed.factory, this.vm.write(machine)]));
  }

  call(name: string, args: Wire[]): Ending {
    return this.run(() => {
      const { vm } = this;
      let handle = this.names.get(name);
      if (!handle) this.names.set(name, (handle = vm.write(name)));
      return vm.call(this.base.entry.invoke, [
        vm.c.qjs_dup_value(handle),
        ...args.map((arg) => vm.write(arg)),
      ]);
    });
  }

  release(): void {
    if (this.vm.size === this.base.image.size) idle.push(this.slot);
  }

  private run(enter: () => Handle): Ending {
    const { vm, limits } = this;
    const tank = Math.min(limits.stepsPerCall, limits.stepsPerCheck - this.steps) + GRACE_STEPS;
    vm.fuel = tank;
    this.stop = undefined;
    try {
      const result = enter();
      const threw = vm.c.qjs_is_exception(result) !== 0;
      const value = threw ? undefined : vm.read(result);
      vm.c.qjs_free_value(result);
      this.steps += tank - vm.fuel;
      if (threw) return this.afterThrow(vm.c.qjs_get_exception());
      return this.slot.hooks.shouldStop() && this.stop ? { stop: this.stop } : { value };
    } catch (error) {
      this.steps += tank - vm.fuel;
      return this.afterTrap(error);
    }
  }

  private afterThrow(exception: Handle): Ending {
    const known = this.stop;
    // Only the engine can make an uncatchable error, and it makes just two: interrupted and out of memory.
    const uncatchable = this.vm.c.qjs_is_uncatchable_error(exception) !== 0;
    const [thrown = 'a value that cannot be printed', stack = ''] = this.ask('describe', [exception]);
    let stop: Stop = { why: 'threw', thrown };
    if (uncatchable || thrown === 'InternalError: out of memory') stop = { why: 'memory' };
    if (thrown === 'RangeError: Maximum call stack size exceeded') stop = { why: 'stack' };
    return this.stopped(known ?? stop, stack);
  }

  private stopped(stop: Stop, stack: string): Ending {
    const { bundle } = this.script;
    const isLoading = this.names.size === 0;
    return {
      stop,
      location: stop.why === 'steps' ? locateLoop(bundle, stack, isLoading) : locate(bundle, stack),
    };
  }

  /** A trap unwinds nothing, so the interpreter's frames are still there to be asked for the line. */
  private afterTrap(error: unknown): Ending {
    const outOfFuel = this.vm.fuel < 0;
    if (!isStackOverflow(error) && (error as Error).name !== 'RuntimeError') throw error;
    const why = outOfFuel ? 'steps' : isStackOverflow(error) ? 'stack' : 'memory';
    const [, stack = ''] = this.ask('whereAmI', []);
    return this.stopped({ why }, stack);
  }

  /** Asks the guest runtime for a description and a stack. The guest may have sabotaged both. */
  private ask(entry: 'describe' | 'whereAmI', args: Handle[]): string[] {
    const { vm } = this;
    const { call, shouldStop } = this.slot.hooks;
    Object.assign(this.slot.hooks, { call: () => HALT, shouldStop: () => false });
    try {
      vm.fuel = GRACE_STEPS;
      vm.c.qjs_set_memory_limit((this.limits.memoryMiB + 1) * 2 ** 20);
      const answer = vm.read(vm.call(this.base.entry[entry], args));
      vm.c.qjs_set_memory_limit(this.limits.memoryMiB * 2 ** 20);
      return typeof answer === 'string' ? answer.split('\0') : [];
    } catch {
      return [];
    } finally {
      Object.assign(this.slot.hooks, { call, shouldStop });
    }
  }
}

/** As V8 and Safari word it, or Firefox. */
function isStackOverflow(error: unknown): boolean {
  return /^(Maximum call stack size exceeded\.?|too much recursion)$/.test(
    (error as Error | undefined)?.message ?? '',
  );
}

export function sandboxed(bundle: Bundle, limits: Limits): Program {
  const script: Script = { bundle, starts: 0 };
  return {
    limits,
    source: { bundle, run: (code) => sandboxed({ ...bundle, code, sourceMap: NO_MAP }, limits) },
    start: (host, allowed) => new SandboxInstance(script, allowed, host),
    definitionOf: (name) => definitionOf(bundle, name),
  };
}
