import { allocate } from '../../core/memory.js';

/**
 * Counts float64 values in a hash table with linear probing, at most half full. A `Map` would box each
 * value, and stop at 2^24 of them.
 */
export class CountTable {
  /** How many different numbers it holds. The two zeros are one. */
  size = 0;
  hasNaN = false;
  /** A value and its count for each place. A count of 0 marks a free one. */
  #entries: Float64Array = new Float64Array(2 * 32);
  /** What takes a 32-bit hash down to a place. */
  #shift = 27;

  constructor(readonly caller: string) {}

  /** Adds `n` values, each `step` after the last. With a step of 2, each is followed by its count. */
  add(values: Float64Array, n: number, step: 1 | 2 = 1): void {
    const words = new Int32Array(values.buffer, values.byteOffset, 2 * n * step);
    for (let at = 0; at < n * step; at += step) {
      const value = values[at];
      const count = step === 1 ? 1 : values[at + 1];
      if (Number.isNaN(value)) this.hasNaN = true;
      else if (count > 0)
        this.#put(value + 0, count, value && mix(words[2 * at], words[2 * at + 1]));
    }
  }

  #put(value: number, count: number, hash: number): void {
    const entries = this.#entries;
    let at = 2 * (hash >>> this.#shift);
    while (entries[at + 1] > 0 && entries[at] !== value) at = at + 2 < entries.length ? at + 2 : 0;
    const known = entries[at + 1];
    entries[at] = value;
    entries[at + 1] = known + count;
    if (known === 0 && 4 * ++this.size > entries.length) this.#grow();
  }

  #grow(): void {
    const old = this.#entries;
    this.#entries = allocate(this.caller, 'float64', 2 * old.length);
    this.#shift--;
    this.size = 0;
    this.add(old, old.length / 2, 2);
  }

  /** The commonest number, and the least of any that tie. NaN if there is none. */
  commonest(): number {
    const entries = this.#entries;
    let best = NaN;
    let most = 0;
    for (let at = 0; at < entries.length; at += 2) {
      const count = entries[at + 1];
      if (count > most || (count === most && entries[at] < best)) {
        best = entries[at];
        most = count;
      }
    }
    return best;
  }

  clear(): void {
    this.#entries.fill(0);
    this.size = 0;
    this.hasNaN = false;
  }
}

/** A hash whose top bits depend on all of both words. */
function mix(low: number, high: number): number {
  const hash = Math.imul(high ^ Math.imul(low, 0x2c1b3c6d), 0x297a2d39);
  return Math.imul(hash ^ (hash >>> 15), 0x61c88647);
}
