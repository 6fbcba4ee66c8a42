/**
 * Page-table entries, which have the same layout on x86-64 and with PAE.
 *
 *    63  62..52  51 .............. 12  11..9  8  7    6  5  4..3  2     1   0
 *   [NX][ unused ][  physical address ][     ][G][PSE][D][A][    ][USER][RW][PRESENT]
 */
import { callHost } from './host';
import type { PhysAddr, VirtAddr } from './types';

export const _PAGE_PRESENT = 0x1n;
export const _PAGE_RW = 0x2n;
export const _PAGE_USER = 0x4n;
export const _PAGE_ACCESSED = 0x20n;
export const _PAGE_DIRTY = 0x40n;
export const _PAGE_PSE = 0x80n;
export const _PAGE_GLOBAL = 0x100n;
export const _PAGE_NX = 0x8000_0000_0000_0000n;

/** The bits of an entry that hold a physical address. */
export const PTE_PFN_MASK = 0x000f_ffff_ffff_f000n;

/** The flags of a page of kernel data: writable, not executable, closed to user space. */
export const PAGE_KERNEL = _PAGE_PRESENT | _PAGE_RW | _PAGE_ACCESSED | _PAGE_DIRTY | _PAGE_GLOBAL | _PAGE_NX;

/** The physical address of the root table. It lies in low memory. */
export function readCr3(): PhysAddr {
  return callHost<bigint>('readCr3');
}

/** Drops cached translations from `start` up to, not including, `end`. */
export function flushTlbRange(start: VirtAddr, end: VirtAddr): void {
  callHost('flushTlbRange', start, end);
}

export function flushTlbPage(address: VirtAddr): void {
  flushTlbRange(address, address + 1n);
}

export function flushTlbAll(): void {
  callHost('flushTlbAll');
}
