import { allocate } from '../../core/memory.js';

/** From this length a table only doubles. */
const LARGE = 2 ** 22;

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

  add(values: Float64Array, n: number): void {
    const words = new Int32Array(values.buffer, values.byteOffset, 2 * n);
    for (let i = 0; i < n; i++) {
      const value = values[i];
      if (Number.isNaN(value)) {
        this.hasNaN = true;
        continue;
      }
      const entries = this.#entries;
      const at = placeOf(entries, this.#shift, values, words, i);
      if (entries[at + 1]++ > 0) continue;
      entries[at] = value + 0;
      if (4 * ++this.size > entries.length) this.#grow();
    }
  }

  /** Going up two sizes at a time moves each value half as often. */
  #grow(): void {
    const old = this.#entries;
    const words = new Int32Array(old.buffer);
    const bits = old.length < LARGE ? 2 : 1;
    const entries = allocate(this.caller, 'float64', old.length * 2 ** bits);
    this.#entries = entries;
    this.#shift -= bits;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const at = placeOf(entries, this.#shift, old, words, from);
      entries[at] = old[from];
      entries[at + 1] = old[from + 1];
    }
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

/** The entry that has, or is to have, the value at `i`. `words` are the same bytes as `values`. */
function placeOf(
  entries: Float64Array,
  shift: number,
  values: Float64Array,
  words: Int32Array,
  i: number,
): number {
  const value = values[i];
  let key = value | 0;
  if (key !== value) {
    key = Math.imul(words[2 * i + 1] ^ Math.imul(words[2 * i], 0x2c1b3c6d), 0x297a2d39);
    key ^= key >>> 15;
  }
  // The golden ratio spreads neighbouring integers evenly, so that categories seldom collide.
  let at = 2 * (Math.imul(key, 0x61c88647) >>> shift);
  while (entries[at + 1] > 0 && entries[at] !== value) at = at + 2 < entries.length ? at + 2 : 0;
  return at;
}
