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
  todo,
  vfree,
  type VirtAddr,
  virtToPage,
  vmalloc,
} from 'kmemlab/kernel';

const LOG_BYTES = 64 * 1024;

/** Called in an interrupt handler, for a packet that is lost if this fails. */
export function packetBuffer(size: number): VirtAddr | null {
  return todo('Part 1: one line');
}

/** Called with a spinlock held, for statistics that the driver can do without. */
export function sampleBuffer(size: number): VirtAddr | null {
  return todo('Part 1: one line');
}

/** Gives back a buffer of part 1 or 2. `size` is the size that was asked for. */
export function freeBuffer(address: VirtAddr, size: number): void {
  todo('Part 1: one line');
}

/** Called while a file is being written back, with the file system's lock held. */
export function writebackBuffer(size: number): VirtAddr | null {
  return todo('Part 2: one line');
}

/** Called by the disk's driver, in the middle of a request. */
export function requestBuffer(size: number): VirtAddr | null {
  return todo('Part 2: one line');
}

/** A buffer that a device with 24, 32 or 64 address bits reads by itself. */
export function deviceBuffer(size: number, addressBits: number): VirtAddr | null {
  return todo('Part 3: choose a zone and an order');
}

/** Gives back what deviceBuffer returned for this size. */
export function freeDeviceBuffer(address: VirtAddr, size: number): void {
  todo('Part 3: choose a zone and an order');
}

/** Up to 8 MiB that only the processor reads. */
export function allocTable(size: number): VirtAddr | null {
  return todo('Part 4: two allocators');
}

/** Gives back what allocTable returned for this size. */
export function freeTable(address: VirtAddr, size: number): void {
  todo('Part 4: two allocators');
}

/** A page that only a user process will touch. */
export function userPage(): Page | null {
  return todo('Part 5: one line');
}

/** A page that a process reads while the driver keeps writing to it, through pageAddress. */
export function sharedPage(): Page | null {
  return todo('Part 5: one line');
}

/** Allocates a log of LOG_BYTES, and `count` rings of one page for a 32-bit device: all of them, or none. */
export function openDevice(count: number): boolean {
  return todo('Part 6: keep what you allocate in variables');
}

/** The open device's log. */
export function logAddress(): VirtAddr {
  return todo('Part 6: keep what you allocate in variables');
}

/** One of the open device's rings, counted from 0. */
export function ringAddress(ring: number): VirtAddr {
  return todo('Part 6: keep what you allocate in variables');
}

/** Gives back all that the device holds. */
export function closeDevice(): void {
  todo('Part 6: keep what you allocate in variables');
}
