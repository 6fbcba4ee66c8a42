import { PAGE_SIZE, type Pfn } from '../kernel';

/** No byte is zero, and every word has its lowest bit set, so junk in a page table reads as a mapping. */
export const JUNK_BYTE = 0xa5;
export const JUNK_WORD = 0xa5a5_a5a5_a5a5_a5a5n;

/** A frame that has been written to. Both fields show the same memory. */
interface Written {
  bytes: Uint8Array;
  words: DataView;
}

/** A frame's contents: its bytes, or just the one byte that fills it. */
type Frame = Written | number;

/**
 * Physical memory. Only frames that were written cost anything; the rest hold junk.
 * Physical addresses stay far below 2^53, so they are plain numbers here.
 */
export class Ram {
  private readonly frames = new Map<Pfn, Frame>();

  private frame(pfn: Pfn): Frame {
    return this.frames.get(pfn) ?? JUNK_BYTE;
  }

  private writable(pfn: Pfn): Written {
    const frame = this.frame(pfn);
    if (typeof frame !== 'number') return frame;
    const bytes = new Uint8Array(PAGE_SIZE).fill(frame);
    const written = { bytes, words: new DataView(bytes.buffer) };
    this.frames.set(pfn, written);
    return written;
  }

  readU64(address: number): bigint {
    const frame = this.frame(Math.floor(address / PAGE_SIZE));
    if (typeof frame === 'number') return BigInt(frame) * 0x0101_0101_0101_0101n;
    return frame.words.getBigUint64(address % PAGE_SIZE, true);
  }

  writeU64(address: number, value: bigint): void {
    this.writable(Math.floor(address / PAGE_SIZE)).words.setBigUint64(address % PAGE_SIZE, value, true);
  }

  fill(address: number, byte: number, length: number): void {
    for (const end = address + length; address < end;) {
      const [pfn, offset] = [Math.floor(address / PAGE_SIZE), address % PAGE_SIZE];
      const count = Math.min(PAGE_SIZE - offset, end - address);
      if (count === PAGE_SIZE && byte === JUNK_BYTE) this.frames.delete(pfn);
      else if (count === PAGE_SIZE) this.frames.set(pfn, byte);
      else if (this.frame(pfn) !== byte) this.writable(pfn).bytes.fill(byte, offset, offset + count);
      address += count;
    }
  }

  /** The offset of the first byte of the range that is not zero, if there is one. */
  firstNonZero(address: number, length: number): number | undefined {
    for (let done = 0; done < length;) {
      const frame = this.frame(Math.floor((address + done) / PAGE_SIZE));
      const offset = (address + done) % PAGE_SIZE;
      const count = Math.min(PAGE_SIZE - offset, length - done);
      if (typeof frame === 'number') {
        if (frame !== 0) return done;
      } else for (let i = 0; i < count; i++) if (frame.bytes[offset + i] !== 0) return done + i;
      done += count;
    }
    return undefined;
  }

  /** Visits the words of a frame whose lowest bit is set: in a page table, the present entries. */
  forEachOddWord(pfn: Pfn, count: number, visit: (index: number, low: number, high: number) => void): void {
    if (this.frame(pfn) === 0) return;
    const { bytes, words } = this.writable(pfn);
    for (let index = 0; index < count; index++) {
      if (bytes[8 * index] & 1)
        visit(index, words.getUint32(8 * index, true), words.getUint32(8 * index + 4, true));
    }
  }
}
