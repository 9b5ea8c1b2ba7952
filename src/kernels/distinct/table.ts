import type { BigDType } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import { hashSeed } from '../seed.js';

function scrambled(word: number): number {
  return Math.imul(word ^ (word >>> 15), 0x61c88647);
}

/**
 * Counts values of eight bytes in a hash table with linear probing, at most half full. It is read as a
 * `Map` is, which would box each value, and stop at 2^24 of them.
 */
export class CountTable {
  size = 0;
  readonly #seed = hashSeed();
  /** A value for each place, the same bytes as two words, and its count. A count of 0 marks a free place. */
  #values!: Float64Array | BigInt64Array | BigUint64Array;
  #words!: Int32Array;
  #counts!: Float64Array;

  constructor(
    readonly caller: string,
    readonly dtype: 'float64' | BigDType,
    laneLength: number,
  ) {
    // Sparse tables have few collisions, so a short lane gets more places than it could fill.
    this.#resize(2 ** Math.ceil(Math.log2(Math.min(2 * laneLength + 2, 4096))));
  }

  /** Counts the value whose bytes are two words. */
  add(low: number, high: number, count: number): void {
    const words = this.#words;
    const counts = this.#counts;
    const at = this.#placeOf(low, high);
    counts[at] += count;
    if (counts[at] > count) return;
    words[2 * at] = low;
    words[2 * at + 1] = high;
    if (2 * ++this.size <= counts.length) return;
    // Going up two sizes at a time moves each value half as often.
    this.#resize(counts.length * (counts.length < 2 ** 20 ? 4 : 2));
    for (let i = 0; i < counts.length; i++)
      if (counts[i] > 0) this.add(words[2 * i], words[2 * i + 1], counts[i]);
  }

  countOf(low: number, high: number): number {
    return this.#counts[this.#placeOf(low, high)];
  }

  forEach(visit: (count: number, value: unknown) => void): void {
    const counts = this.#counts;
    for (let i = 0; i < counts.length; i++) if (counts[i] > 0) visit(counts[i], this.#values[i]);
  }

  clear(): void {
    this.#counts.fill(0);
    this.size = 0;
  }

  /** Where a value is, or else would go. */
  #placeOf(low: number, high: number): number {
    const words = this.#words;
    const counts = this.#counts;
    const mixed = Math.imul(high ^ scrambled(low ^ this.#seed), 0x297a2d39);
    let at = scrambled(mixed) >>> (Math.clz32(counts.length) + 1);
    while (counts[at] > 0 && (words[2 * at] !== low || words[2 * at + 1] !== high))
      at = (at + 1) & (counts.length - 1);
    return at;
  }

  #resize(places: number): void {
    this.#values = allocate(this.caller, this.dtype, places);
    this.#words = new Int32Array(this.#values.buffer);
    this.#counts = allocate(this.caller, 'float64', places);
    this.size = 0;
  }
}
