/** Always the most careful request that will do, with whole pages and clearing by hand. */
import {
  __GFP_DMA,
  __GFP_HIGH,
  __GFP_ZERO,
  allocPage,
  allocPages,
  BUG,
  freePages,
  GFP_HIGHUSER,
  GFP_KERNEL,
  GFP_NOIO,
  GFP_NOWAIT,
  GFP_USER,
  kmap,
  kunmap,
  memset,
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

const addressOf = (page: Page | null): VirtAddr | null => page && pageAddress(page);

/** Called in an interrupt handler, for a packet that is lost if this fails. */
export function packetBuffer(_size: number): VirtAddr | null {
  return addressOf(allocPage(GFP_NOWAIT) ?? allocPage(GFP_NOWAIT | __GFP_HIGH));
}

/** Called with a spinlock held, for statistics that the driver can do without. */
export function sampleBuffer(_size: number): VirtAddr | null {
  return addressOf(allocPage(0));
}

/** Gives back a buffer of part 1 or 2. */
export function freeBuffer(address: VirtAddr): void {
  freePages(virtToPage(address), 0);
}

/** Called while a file is being written back, with the file system's lock held. */
export function writebackBuffer(_size: number): VirtAddr | null {
  return addressOf(allocPage(GFP_NOIO));
}

/** Called by the disk's driver, in the middle of a request. */
export function requestBuffer(_size: number): VirtAddr | null {
  return addressOf(allocPage(GFP_NOWAIT) ?? allocPage(GFP_NOIO));
}

/** A buffer that a device with 24, 32 or 64 address bits reads by itself. */
export function deviceBuffer(size: number, addressBits: number): VirtAddr | null {
  return addressOf(allocPages(GFP_KERNEL | (addressBits < 64 ? __GFP_DMA : 0), orderFor(size)));
}

/** Gives back what deviceBuffer returned for this size. */
export function freeDeviceBuffer(address: VirtAddr, size: number): void {
  freePages(virtToPage(address), orderFor(size));
}

/** Up to 8 MiB that only the processor reads. */
export function allocTable(size: number): VirtAddr | null {
  return vmalloc(size);
}

/** Gives back what allocTable returned. */
export function freeTable(address: VirtAddr): void {
  vfree(address);
}

/** A page that only a user process will touch. */
export function userPage(): Page | null {
  const page = allocPage(GFP_HIGHUSER);
  if (page === null) return null;
  memset(kmap(page), 0, PAGE_SIZE);
  kunmap(page);
  return page;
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
