/** The allocations of a driver and a file system. Each routine's comment says where it is called from. */
import {
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_NORETRY,
  __GFP_ZERO,
  allocPage,
  allocPages,
  BUG,
  freePages,
  GFP_ATOMIC,
  GFP_HIGHUSER,
  GFP_KERNEL,
  GFP_NOFS,
  GFP_NOIO,
  GFP_NOWAIT,
  GFP_USER,
  kfree,
  kmalloc,
  machine,
  type Page,
  PAGE_SIZE,
  pageAddress,
  vfree,
  type VirtAddr,
  virtToPage,
  vmalloc,
} from 'kmemlab/kernel';

const LOG_BYTES = 64 * 1024;

let log: VirtAddr | null = null;
const rings: VirtAddr[] = [];

const orderFor = (size: number): number => Math.max(0, Math.ceil(Math.log2(size / PAGE_SIZE)));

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
  const zone = addressBits === 24 ? __GFP_DMA : addressBits === 32 ? __GFP_DMA32 : 0;
  // Not kmalloc, which drops __GFP_DMA32.
  const page = allocPages(GFP_KERNEL | zone, orderFor(size));
  return page === null ? null : pageAddress(page);
}

/** Gives back what deviceBuffer returned for this size. */
export function freeDeviceBuffer(address: VirtAddr, size: number): void {
  freePages(virtToPage(address), orderFor(size));
}

/** Up to 8 MiB that only the processor reads. */
export function allocTable(size: number): VirtAddr | null {
  return kmalloc(size, GFP_KERNEL | __GFP_NORETRY) ?? vmalloc(size);
}

/** Gives back what allocTable returned. */
export function freeTable(address: VirtAddr): void {
  if (address >= machine.vmallocStart && address < machine.vmallocEnd) vfree(address);
  else kfree(address);
}

/** A page that only a user process will touch. */
export function userPage(): Page | null {
  return allocPage(GFP_HIGHUSER | __GFP_ZERO);
}

/** A page that a process reads while the driver keeps writing to it, through pageAddress. */
export function sharedPage(): Page | null {
  return allocPage(GFP_USER | __GFP_ZERO);
}

/** Allocates a log of LOG_BYTES, and `count` rings of one page for a 32-bit device: all of them, or none. */
export function openDevice(count: number): boolean {
  log = allocTable(LOG_BYTES);
  if (log === null) return false;
  while (rings.length < count) {
    const ring = deviceBuffer(PAGE_SIZE, 32);
    if (ring === null) {
      closeDevice();
      return false;
    }
    rings.push(ring);
  }
  return true;
}

/** The open device's log. */
export function logAddress(): VirtAddr {
  return log ?? BUG('the device is not open');
}

/** One of the open device's rings, counted from 0. */
export function ringAddress(ring: number): VirtAddr {
  return rings[ring];
}

/** Gives back all that the device holds. */
export function closeDevice(): void {
  for (const ring of rings.splice(0)) freeDeviceBuffer(ring, PAGE_SIZE);
  if (log !== null) freeTable(log);
  log = null;
}
