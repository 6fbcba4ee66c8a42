/** Reading and writing the machine's memory, always through a virtual address. */
import { BUG } from './bug';
import { callHost } from './host';
import { machine } from './machine';
import { type Page, pageToPfn, pfnToPage } from './page';
import type { PhysAddr, VirtAddr } from './types';

/** Linux's `__va`: where low memory appears in the linear map. It is a BUG() for high memory. */
export function physToVirt(address: PhysAddr): VirtAddr {
  const virtual = machine.pageOffset + address;
  if (address < 0n || virtual >= machine.highMemory) {
    BUG(`physToVirt(0x${address.toString(16)}): not in low memory, so not in the linear map`);
  }
  return virtual;
}

/** Linux's `__pa`. It is a BUG() for an address outside the linear map. */
export function virtToPhys(address: VirtAddr): PhysAddr {
  if (address < machine.pageOffset || address >= machine.highMemory) {
    BUG(`virtToPhys(0x${address.toString(16)}): not in the linear map`);
  }
  return address - machine.pageOffset;
}

/** The frame that holds an address of the linear map. It is a BUG() for any other address. */
export function virtToPage(address: VirtAddr): Page {
  return pfnToPage(Number(virtToPhys(address) >> 12n));
}

/** The address must be a multiple of 8. */
export function readU64(address: VirtAddr): bigint {
  return callHost<bigint>('readU64', address);
}

/** The address must be a multiple of 8, and the value from 0 to 2^64 - 1. */
export function writeU64(address: VirtAddr, value: bigint): void {
  callHost('writeU64', address, value);
}

export function memset(address: VirtAddr, byte: number, length: number): void {
  callHost('memset', address, byte, length);
}

/** An address for one page, wherever it lies. For high memory this takes a slot until `kunmap`. */
export function kmap(page: Page): VirtAddr {
  return callHost<bigint>('kmap', pageToPfn(page));
}

export function kunmap(page: Page): void {
  callHost('kunmap', pageToPfn(page));
}

/** Where a highmem page is kmapped right now, or null. Always null for low memory. */
export function kmapAddress(page: Page): VirtAddr | null {
  return callHost<bigint | null>('kmapAddress', pageToPfn(page));
}
