import { type Gfp, PAGE_SIZE, type VirtAddr, ZERO_SIZE_PTR } from '../../kernel';
import type { ByteSource } from '../../layers/contracts';
import type { Computer } from '../../machine/computer';
import { u64, wholeNumber } from '../../referee/arguments';
import { KernelBug } from '../../referee/common-rules';
import type { Services } from '../../referee/code';
import type { PageAccount } from '../../referee/page-account';
import type { Requests } from '../../referee/requests';
import { hex } from '../../referee/returns';

export interface ByteRequest {
  size: number;
  gfp: Gfp;
  result: VirtAddr | null;
}

/** A submission's account with kmalloc. */
export class ByteAccount {
  /** The size of each block that it holds. */
  readonly held = new Map<VirtAddr, number>();
  /** What the current call has asked for. */
  asked: ByteRequest[] = [];

  constructor(
    private readonly computer: Computer,
    private readonly source: ByteSource,
    private readonly requests: Requests,
    /** kmalloc's blocks are contiguous, so it suffers from the same fragmentation. */
    private readonly pages: PageAccount,
  ) {}

  holds(physical: number, length: number): boolean {
    const address = this.computer.linearAddress(physical);
    this.computer.work += 20 * this.held.size;
    for (const [start, size] of this.held)
      if (address >= start && address + BigInt(length) <= start + BigInt(size)) return true;
    return false;
  }

  readonly services: Services = {
    kmalloc: (bytes, mask) => {
      const [size, gfp] = [wholeNumber(bytes, "kmalloc's size"), wholeNumber(mask, "kmalloc's mask")];
      const fits = size <= PAGE_SIZE << this.pages.largestOrder;
      const result =
        size === 0 ? ZERO_SIZE_PTR : this.requests.ask(() => (fits ? this.source.kmalloc(size, gfp) : null));
      if (result !== null && size > 0) this.held.set(result, size);
      this.asked.push({ size, gfp, result });
      return result;
    },
    kfree: (place) => {
      if (place === null || place === ZERO_SIZE_PTR) return undefined;
      const address = u64(place, "kfree's address");
      if (!this.held.delete(address))
        throw new KernelBug(`kfree was given ${hex(address)}, where no block of kmalloc's starts`);
      return void this.source.kfree(address);
    },
  };
}
