import { PAGE_SIZE } from '../kernel';
import type { Computer } from '../machine/computer';
import { counted } from './counted';
import { u64, wholeNumber } from './arguments';
import { common, KernelBug } from './common-rules';
import type { Code, Services } from './code';
import { hex } from './returns';
import { Violation } from './rulebook';

/** Whether the submission may touch these physical bytes. They never span two frames. */
export type Ownership = (physical: number, length: number, access: 'read' | 'write') => boolean;

/** Reads, writes and kmap. A stray access is caught as it happens, so the student is shown its line. */
export function memoryServices(computer: Computer, code: Code, owns: Ownership): Services {
  const { ram } = computer;

  function reach(address: bigint, length: number, access: 'read' | 'write'): number {
    const physical = computer.resolve(address, access);
    if (physical === undefined) {
      throw common.broken('own-memory', `A ${access} at ${hex(address)} faulted: the MMU does not allow it.`);
    }
    if (!owns(physical, length, access)) {
      const where = `${counted(length, 'byte')} at ${hex(address)}, in frame ${Math.floor(physical / PAGE_SIZE)}`;
      throw common.broken('own-memory', `A ${access} of ${where}, reaches memory that is not yours.`);
    }
    return physical;
  }

  function word(address: bigint, access: 'read' | 'write'): number {
    if (address & 7n)
      throw common.broken('kernel-api', `The address ${hex(address)} is not a multiple of 8.`);
    return reach(address, 8, access);
  }

  return {
    readU64: (address) => ram.readU64(word(u64(address, "readU64's address"), 'read')),
    writeU64(address, value) {
      ram.writeU64(word(u64(address, "writeU64's address"), 'write'), u64(value, "writeU64's value"));
      computer.wordsWritten++;
      return undefined;
    },
    memset(start, byte, length) {
      const value = wholeNumber(byte, "memset's byte") % 256;
      let address = u64(start, "memset's address");
      const total = wholeNumber(length, "memset's length");
      try {
        for (let left = total; left > 0;) {
          const count = Math.min(left, PAGE_SIZE - Number(address & 0xfffn));
          ram.fill(reach(address, count, 'write'), value, count);
          computer.work += 100;
          address += BigInt(count);
          left -= count;
        }
      } catch (error) {
        // What runs on past its own memory is not written, so the scenario can go on.
        if (address === start || !(error instanceof Violation)) throw error;
        code.object(error);
      }
      return undefined;
    },
    kmap(pfn) {
      const address = computer.kmap(wholeNumber(pfn, "kmap's page"));
      if (address === null) throw new KernelBug('kmap: every slot is taken. Is a kunmap missing?');
      return address;
    },
    kunmap(pfn) {
      if (!computer.kunmap(wholeNumber(pfn, "kunmap's page")))
        throw new KernelBug('kunmap: that page is not kmapped');
      return undefined;
    },
    kmapAddress: (pfn) => computer.kmapAddress(wholeNumber(pfn, "kmapAddress's page")),
  };
}

/** The TLB's two flushes, and where the root table is. */
export function pagingServices(computer: Computer): Services {
  const flush = (start: bigint, end: bigint): undefined => {
    computer.work += 100 * computer.mmu.flush(start, end);
    return undefined;
  };
  return {
    readCr3: () => BigInt(computer.mmu.cr3 ?? 0),
    flushTlbRange: (start, end) => flush(u64(start, "The flush's start"), u64(end, "The flush's end")),
    flushTlbAll: () => flush(0n, 2n ** 64n),
  };
}
