/** Each allocation records how it is undone, and a set-up unwinds a stack of those. */
import {
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_ZERO,
  allocPage,
  allocPages,
  freePages,
  GFP_ATOMIC,
  GFP_KERNEL,
  GFP_NOFS,
  GFP_NOIO,
  GFP_NOWAIT,
  GFP_USER,
  kfree,
  kmalloc,
  memset,
  type Page,
  PAGE_SIZE,
  pageAddress,
  vfree,
  type VirtAddr,
  vmalloc,
} from 'kmemlab/kernel';

const LOG_BYTES = 64 * 1024;

const undoers = new Map<VirtAddr, () => void>();
/** The rings, and then the log. */
const parts: VirtAddr[] = [];

const orderFor = (size: number): number => Math.max(0, Math.ceil(Math.log2(size / PAGE_SIZE)));

function noting(address: VirtAddr | null, undo: (address: VirtAddr) => void): VirtAddr | null {
  if (address !== null) undoers.set(address, () => undo(address));
  return address;
}

function undo(address: VirtAddr): void {
  undoers.get(address)?.();
  undoers.delete(address);
}

/** Called in an interrupt handler, for a packet that is lost if this fails. */
export function packetBuffer(size: number): VirtAddr | null {
  return kmalloc(size, GFP_ATOMIC);
}

/** Called with a spinlock held, for statistics that the driver can do without. */
export function sampleBuffer(size: number): VirtAddr | null {
  return kmalloc(size, GFP_NOWAIT);
}

/** Gives back a buffer of part 1 or 2. */
export function freeBuffer(address: VirtAddr): void {
  kfree(address);
}

/** Called while a file is being written back, with the file system's lock held. */
export function writebackBuffer(size: number): VirtAddr | null {
  return kmalloc(size, GFP_NOFS);
}

/** Called by the disk's driver, in the middle of a request. */
export function requestBuffer(size: number): VirtAddr | null {
  return kmalloc(size, GFP_NOIO);
}

/** A buffer that a device with 24, 32 or 64 address bits reads by itself. */
export function deviceBuffer(size: number, addressBits: number): VirtAddr | null {
  if (addressBits !== 32)
    return noting(kmalloc(size, GFP_KERNEL | (addressBits === 24 ? __GFP_DMA : 0)), kfree);
  const page = allocPages(GFP_KERNEL | __GFP_DMA32, orderFor(size));
  return page && noting(pageAddress(page), () => freePages(page, orderFor(size)));
}

/** Gives back what deviceBuffer returned for this size. */
export function freeDeviceBuffer(address: VirtAddr): void {
  undo(address);
}

/** Up to 8 MiB that only the processor reads. */
export function allocTable(size: number): VirtAddr | null {
  const table = size <= PAGE_SIZE ? noting(kmalloc(size, GFP_KERNEL), kfree) : noting(vmalloc(size), vfree);
  if (table !== null) memset(table, 0, size);
  return table;
}

/** Gives back what allocTable returned. */
export function freeTable(address: VirtAddr): void {
  undo(address);
}

/** A page that only a user process will touch. */
export function userPage(): Page | null {
  return sharedPage();
}

/** A page that a process reads while the driver keeps writing to it, through pageAddress. */
export function sharedPage(): Page | null {
  return allocPage(GFP_USER | __GFP_ZERO);
}

/** Allocates a log of LOG_BYTES, and `count` rings of one page for a 32-bit device: all of them, or none. */
export function openDevice(count: number): boolean {
  for (let i = 0; i <= count; i++) {
    const part = i < count ? deviceBuffer(PAGE_SIZE, 32) : allocTable(LOG_BYTES);
    if (part === null) break;
    parts.push(part);
  }
  if (parts.length > count) return true;
  closeDevice();
  return false;
}

/** The open device's log. */
export function logAddress(): VirtAddr {
  return parts[parts.length - 1];
}

/** One of the open device's rings, counted from 0. */
export function ringAddress(ring: number): VirtAddr {
  return parts[ring];
}

/** Gives back all that the device holds. */
export function closeDevice(): void {
  parts.splice(0).reverse().forEach(undo);
}
