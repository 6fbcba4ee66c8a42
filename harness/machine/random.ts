import { sha256 } from '@noble/hashes/sha2';

/** A seeded generator (sfc32). The same seed gives the same numbers on every machine. */
export class Random {
  private readonly state: Uint32Array;

  /** The seed is hashed, so the numbers do not give it away. */
  constructor(seed: string) {
    const digest = new DataView(sha256(new TextEncoder().encode(seed)).buffer);
    this.state = Uint32Array.from([0, 4, 8, 12], (at) => digest.getUint32(at, true));
  }

  private next(): number {
    const s = this.state;
    const result = (s[0] + s[1] + s[3]++) >>> 0;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + result;
    return result / 2 ** 32;
  }

  /** An integer from `min` to `max`, both included. */
  int(min: number, max: number): number {
    return min + Math.floor(this.next() * (Math.floor(max) - min + 1));
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.int(0, items.length - 1)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.int(0, i);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}
