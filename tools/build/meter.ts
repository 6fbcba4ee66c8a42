/**
 * Adds a step counter to a WebAssembly module.
 *
 * QuickJS can be interrupted only between JavaScript statements, so work inside a built-in (`indexOf`,
 * `sort`, a regular expression) would be neither counted nor stoppable. Counting one level down covers
 * everything: each pass through a WebAssembly `loop` burns one unit of fuel, a bulk copy burns one for
 * every 16 bytes, and an empty tank traps. No clock is involved, so load cannot change a score.
 */

import { readFileSync } from 'node:fs';
import { mendHash } from './mend-hash';

/** The exported, mutable i32 global that holds the remaining fuel. */
const FUEL_EXPORT = 'fuel';

const SECTION = { global: 6, export: 7, code: 10 };
const OP = { loop: 0x03, globalGet: 0x23, globalSet: 0x24, i32Const: 0x41, extended: 0xfc };
const BULK_OPS = [10, 11]; // memory.copy and memory.fill

class Reader {
  at = 0;
  constructor(readonly bytes: Uint8Array) {}

  byte(): number {
    return this.bytes[this.at++];
  }

  /** A LEB128 number. Signed ones are only ever skipped, so their value does not matter. */
  number(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }

  skipNumbers(count: number): void {
    while (count-- > 0) this.number();
  }

  /** A length, then that many bytes. */
  sized(): Uint8Array {
    const length = this.number();
    return this.bytes.subarray(this.at, (this.at += length));
  }
}

function leb(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...leb(value >>> 7)];
}

function sized(parts: Uint8Array[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return Buffer.concat([Uint8Array.from(leb(length)), ...parts]);
}

/** Moves past the operands of one plain instruction. */
function skipOperands(reader: Reader, op: number): void {
  if (op >= 0x45 && op <= 0xc4) return; // arithmetic
  if (op >= 0x20 && op <= 0x26) return reader.skipNumbers(1); // locals, globals, tables
  if (op >= 0x28 && op <= 0x3e) return reader.skipNumbers(2); // loads and stores
  if (op === 0x0e) return reader.skipNumbers(reader.number() + 1); // br_table
  if (op === 0x11) return reader.skipNumbers(2); // call_indirect
  if (op === 0x43 || op === 0x44) return void (reader.at += op === 0x43 ? 4 : 8); // float constants
  if ([0x02, 0x03, 0x04, 0x0c, 0x0d, 0x10, 0x3f, 0x40, 0x41, 0x42].includes(op)) return reader.skipNumbers(1);
  if ([0x00, 0x01, 0x05, 0x0b, 0x0f, 0x1a, 0x1b].includes(op)) return;
  throw new Error(`Cannot meter WebAssembly instruction 0x${op.toString(16)}`);
}

interface Charges {
  perLoop: Uint8Array;
  perBulk: Uint8Array;
}

function charges(fuel: number, scratch: number): Charges {
  const get = (global: number): number[] => [OP.globalGet, ...leb(global)];
  const set = (global: number): number[] => [OP.globalSet, ...leb(global)];
  const [sub, shiftRight, lessThan, ifThen, trap, end] = [0x6b, 0x76, 0x48, [0x04, 0x40], 0x00, 0x0b];
  const trapIfEmpty = [...get(fuel), OP.i32Const, 0, lessThan, ...ifThen, trap, end];
  const burn = (amount: number[]): number[] => [...get(fuel), ...amount, sub, ...set(fuel), ...trapIfEmpty];
  return {
    perLoop: Uint8Array.from(burn([OP.i32Const, 1])),
    // The byte count is on top of the stack: park it, charge for it, put it back.
    perBulk: Uint8Array.from([
      ...set(scratch),
      ...burn([...get(scratch), OP.i32Const, 4, shiftRight]),
      ...get(scratch),
    ]),
  };
}

function meterFunction(body: Uint8Array, { perLoop, perBulk }: Charges): Uint8Array {
  const reader = new Reader(body);
  reader.skipNumbers(2 * reader.number()); // local declarations
  const parts: Uint8Array[] = [];
  let copied = 0;
  const insert = (at: number, code: Uint8Array): void => {
    parts.push(body.subarray(copied, at), code);
    copied = at;
  };
  while (reader.at < body.length) {
    const start = reader.at;
    const op = reader.byte();
    if (op === OP.extended) {
      const subOp = reader.number();
      if (BULK_OPS.includes(subOp)) {
        insert(start, perBulk);
        reader.skipNumbers(subOp === BULK_OPS[0] ? 2 : 1);
      } else if (subOp > 7) throw new Error(`Cannot meter WebAssembly instruction 0xfc ${subOp}`);
    } else {
      skipOperands(reader, op);
      if (op === OP.loop) insert(reader.at, perLoop);
    }
  }
  return sized([...parts, body.subarray(copied)]);
}

/**
 * The same module with fuel, and with each function passed through `mend` first. It must import no global,
 * so that the new ones get the next free indices.
 */
function addMeter(wasm: Uint8Array, mend: (body: Uint8Array) => Uint8Array): Uint8Array<ArrayBuffer> {
  const reader = new Reader(wasm);
  reader.at = 8; // magic and version
  const output: Uint8Array[] = [wasm.subarray(0, 8)];
  let fuel = 0;
  while (reader.at < wasm.length) {
    const id = reader.byte();
    const section = new Reader(reader.sized());
    const append = (count: number, entries: number[]): Uint8Array[] => [
      Uint8Array.from(leb(section.number() + count)),
      section.bytes.subarray(section.at),
      Uint8Array.from(entries),
    ];
    let parts = [section.bytes];
    if (id === SECTION.global) {
      fuel = new Reader(section.bytes).number();
      const mutableZero = [0x7f, 1, OP.i32Const, 0, 0x0b];
      parts = append(2, [...mutableZero, ...mutableZero]);
    } else if (id === SECTION.export) {
      parts = append(1, [FUEL_EXPORT.length, ...Buffer.from(FUEL_EXPORT), 3, ...leb(fuel)]);
    } else if (id === SECTION.code) {
      const code = charges(fuel, fuel + 1);
      const count = section.number();
      parts = [Uint8Array.from(leb(count))];
      for (let i = 0; i < count; i++) parts.push(meterFunction(mend(section.sized()), code));
    }
    output.push(Uint8Array.of(id), sized(parts));
  }
  return new Uint8Array(Buffer.concat(output));
}

export const meteredEngine = (): Uint8Array =>
  addMeter(readFileSync(require.resolve('quickjs-wasi/quickjs.wasm')), mendHash);
