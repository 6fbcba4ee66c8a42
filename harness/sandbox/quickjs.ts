/**
 * A thin binding to the QuickJS binary of `quickjs-wasi`.
 *
 * The package's own wrapper is not used: a fresh start here is a rewind of the instance's memory, which
 * is synchronous and takes well under a millisecond, but would invalidate the handles that the wrapper
 * caches. The package's version is pinned, because these C functions are not its public interface.
 */
import type { Wire } from '../kernel/host';
import { supplies } from '../supplies';

/** A pointer to a JavaScript value inside the instance. */
export type Handle = number;

type CFunctions = Record<`qjs_${string}` | 'wasm_malloc' | 'wasm_free', (...args: number[]) => number>;
type Exports = CFunctions & {
  memory: WebAssembly.Memory;
  __stack_pointer: WebAssembly.Global;
  /** The build adds it: see tools/build/meter.ts. */
  fuel: WebAssembly.Global;
  _initialize(): void;
};

export interface Hooks {
  /** The guest called its one host function. `undefined` inside the result is a value, not a failure. */
  call(args: Wire[]): Wire;
  /** Polled between statements. True ends the running call with an error that cannot be caught. */
  shouldStop(): boolean;
}

/** Longer strings are cut on their way out, so that no guest can make the host hold much. */
const MAX_STRING_BYTES = 16_384;
const MAX_ARGUMENTS = 8;
const SCRATCH_BYTES = 64;
const PAGE_BYTES = 65_536;
const FIXED_CLOCK_NS = 1_700_000_000_000_000_000n;
const WASI_NOT_SUPPORTED = 52;

const [encoder, decoder] = [new TextEncoder(), new TextDecoder('utf-8', { ignoreBOM: true })];

const encoded = new Uint8Array(4096);

/** Most texts are a few bytes, and are not worth an array of their own. The result is valid until the next call. */
const encode = (text: string): Uint8Array =>
  3 * text.length > encoded.length
    ? encoder.encode(text)
    : encoded.subarray(0, encoder.encodeInto(text, encoded).written);

export class QuickJs {
  readonly c: Exports;
  private readonly tank: WebAssembly.Global;
  private readonly emptyStack: number;
  /** A few bytes for argument vectors and out-parameters. */
  private scratch = 0;
  private cachedView: DataView;

  constructor(hooks: Hooks) {
    const unsupported = (): number => WASI_NOT_SUPPORTED;
    const instance = new WebAssembly.Instance(supplies().engine(), {
      env: {
        host_call: (_name: number, _length: number, _this: Handle, count: number, vector: number) => {
          const args: Wire[] = [];
          for (let i = 0; i < Math.min(count, MAX_ARGUMENTS); i++) {
            args.push(this.read(this.view.getUint32(vector + 4 * i, true)));
          }
          return this.write(hooks.call(args));
        },
        host_interrupt: () => Number(hooks.shouldStop()),
        host_get_timezone_offset: () => 0,
        host_promise_rejection: () => undefined,
        host_module_normalize: () => 0,
        host_module_load: () => 0,
      },
      wasi_snapshot_preview1: {
        // The clock also seeds Math.random, so stopping it makes both repeatable.
        clock_time_get: (_clock: number, _precision: bigint, result: number) => {
          this.view.setBigUint64(result, FIXED_CLOCK_NS, true);
          return 0;
        },
        random_get: () => 0,
        fd_close: unsupported,
        fd_fdstat_get: unsupported,
        fd_seek: unsupported,
        fd_write: unsupported,
      },
    });
    this.c = instance.exports as Exports;
    this.tank = this.c.fuel;
    this.emptyStack = this.c.__stack_pointer.value as number;
    this.cachedView = new DataView(this.c.memory.buffer);
  }

  get fuel(): number {
    return this.tank.value as number;
  }

  set fuel(steps: number) {
    this.tank.value = steps;
  }

  /** Of the memory, in bytes. */
  get size(): number {
    return this.view.byteLength;
  }

  private get view(): DataView {
    // Growing the memory detaches the old buffer.
    if (this.cachedView.buffer.byteLength === 0) this.cachedView = new DataView(this.c.memory.buffer);
    return this.cachedView;
  }

  private bytes(at: number, length: number): Uint8Array {
    return new Uint8Array(this.view.buffer, at, length);
  }

  /** Starts the engine in an instance that has not been given an image. */
  initialise(): void {
    this.c._initialize();
    this.c.qjs_init();
    this.c.qjs_set_interrupt_handler(1);
    this.scratch = this.c.wasm_malloc(SCRATCH_BYTES);
  }

  capture(): Image {
    const words = new Int32Array(this.view.buffer);
    const pages = new Map<number, Uint8Array>();
    for (let i = 0; i < words.length; i++) {
      if (words[i] === 0) continue;
      const at = 4 * i - ((4 * i) % PAGE_BYTES);
      pages.set(at, this.bytes(at, PAGE_BYTES).slice());
      i = (at + PAGE_BYTES) / 4 - 1;
    }
    return { size: this.size, pages, scratch: this.scratch };
  }

  /** Goes back to an image. False if the memory has outgrown it: WebAssembly memory cannot shrink. */
  rewind(image: Image): boolean {
    const used = this.size;
    if (used > image.size) return false;
    if (used < image.size) this.c.memory.grow((image.size - used) / PAGE_BYTES);
    const memory = this.bytes(0, image.size);
    for (let at = 0; at < image.size; at += PAGE_BYTES) {
      const page = image.pages.get(at);
      if (page) memory.set(page, at);
      else if (at < used) memory.fill(0, at, at + PAGE_BYTES);
    }
    this.c.__stack_pointer.value = this.emptyStack;
    this.scratch = image.scratch;
    return true;
  }

  private withText<T>(text: string, use: (at: number, length: number) => T): T {
    const bytes = encode(`${text}\0`);
    const at = this.c.wasm_malloc(bytes.length);
    this.bytes(at, bytes.length).set(bytes);
    const result = use(at, bytes.length - 1);
    this.c.wasm_free(at);
    return result;
  }

  evaluate(code: string, file: string): Handle {
    return this.withText(code, (at, length) =>
      this.withText(file, (name) => this.c.qjs_eval(at, length, name, 0)),
    );
  }

  hostFunction(): Handle {
    return this.withText('host', (at, length) => this.c.qjs_new_host_function(at, length, 0));
  }

  /** Calls a function and frees the argument handles. */
  call(target: Handle, args: Handle[]): Handle {
    const vector = this.scratch + 16;
    args.forEach((arg, i) => this.view.setUint32(vector + 4 * i, arg, true));
    const result = this.c.qjs_call(target, target, args.length, vector);
    for (const arg of args) this.c.qjs_free_value(arg);
    return result;
  }

  write(value: Wire): Handle {
    const { c } = this;
    switch (typeof value) {
      case 'number':
        return c.qjs_new_number(value);
      case 'bigint':
        // Nine bytes of two's complement hold every unsigned 64-bit value.
        this.view.setBigUint64(this.scratch, value, true);
        this.view.setUint8(this.scratch + 8, 0);
        return value < 2n ** 63n
          ? c.qjs_new_big_int64(
              this.view.getInt32(this.scratch, true),
              this.view.getInt32(this.scratch + 4, true),
            )
          : c.qjs_new_big_int_bytes(this.scratch, 9);
      case 'string':
        return this.withText(value, (at, length) => c.qjs_new_string(at, length));
      case 'boolean':
        return value ? c.qjs_get_true() : c.qjs_get_false();
      default:
        return value === null ? c.qjs_get_null() : c.qjs_get_undefined();
    }
  }

  /** Copies a primitive out. Anything else reads as undefined, so no guest code runs here. */
  read(handle: Handle): Wire {
    const { c } = this;
    if (c.qjs_is_number(handle)) return c.qjs_get_float64(handle);
    if (c.qjs_is_big_int(handle)) return this.readBigInt(handle);
    if (c.qjs_is_null(handle)) return null;
    if (c.qjs_is_bool(handle)) return c.qjs_get_bool(handle) !== 0;
    if (!c.qjs_is_string(handle)) return undefined;
    const at = c.qjs_get_string_len(handle, this.scratch);
    if (at === 0) return undefined;
    const text = decoder.decode(
      this.bytes(at, Math.min(this.view.getUint32(this.scratch, true), MAX_STRING_BYTES)),
    );
    c.qjs_free_cstring(at);
    return text;
  }

  private readBigInt(handle: Handle): Wire {
    const at = this.c.qjs_get_big_int_bytes(handle, this.scratch);
    if (at === 0) return undefined;
    const { view } = this;
    const length = view.getUint32(this.scratch, true);
    let value: bigint | undefined;
    if (length <= 32) {
      let i = length;
      value = i > 0 ? BigInt(view.getInt8(at + --i)) : 0n;
      for (; i >= 4; i -= 4) value = (value << 32n) | BigInt(view.getUint32(at + i - 4, true));
      while (i > 0) value = (value << 8n) | BigInt(view.getUint8(at + --i));
    }
    this.c.wasm_free(at);
    return value;
  }
}

/** The whole state of an idle instance. */
export interface Image {
  size: number;
  /** By address, the pages that are not all zero. Most are: the stack and the spare heap. */
  pages: Map<number, Uint8Array>;
  scratch: number;
}
