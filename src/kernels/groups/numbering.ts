/** Gives numeric labels the codes 0, 1, 2, … in order of first appearance. */

const FIRST_SIZE = 256;
/** A float, and its two words. */
const float = /* @__PURE__ */ new Float64Array(1);
const floatWords = /* @__PURE__ */ (() => new Int32Array(float.buffer))();
/** The high word of a signalling NaN. No label has it, since every NaN is taken as the quiet one. */
const NO_FLOAT = 0x7ff40000;

/** Every bit of both words reaches the top bits, which are the ones that are used. */
function hashOf(low: number, high: number): number {
  const mixed = low ^ Math.imul(high ^ (high >>> 16), 0x85ebca6b);
  const spread = Math.imul(mixed ^ (mixed >>> 16), 0xc2b2ae35);
  return Math.imul(spread ^ (spread >>> 15), 0x9e3779b1);
}

/**
 * A label is a pair of 32-bit words. Small whole numbers index a table, and the others are hashed.
 * Both hold a code plus 1, so that 0 is a free entry. One numbering takes one kind of label.
 */
export class Numbering {
  /** For each code, the position at which its label first appears. */
  readonly firsts: number[] = [];
  readonly #checkCount: (count: number) => void;
  /** Whole numbers below this go in the table, which therefore is never much larger than the codes. */
  readonly #tableLimit: number;
  #table = new Int32Array(FIRST_SIZE);
  /** Open addressing, at most half full. A slot is the two words and the entry. */
  #slots = new Int32Array(3 * FIRST_SIZE);
  #shift = Math.clz32(FIRST_SIZE - 1);
  #hashed = 0;

  /** For `length` labels. `checkCount` may refuse to let the codes grow to a count. */
  constructor(length: number, checkCount: (count: number) => void) {
    this.#tableLimit = Math.max(FIRST_SIZE, Math.min(length, 2 ** 24));
    this.#checkCount = checkCount;
  }

  /** Replaces the integers in `codes`, from `start` up to `end`, with their codes. */
  integers(codes: Int32Array, start: number, end: number): void {
    let table = this.#table;
    for (let i = start; i < end; i++) {
      const label = codes[i];
      let entry = label >= 0 && label < table.length ? table[label] : 0;
      if (entry === 0) {
        entry = this.#entryOf(label, 0, i);
        table = this.#table;
      }
      codes[i] = entry - 1;
    }
  }

  /** Writes the codes of `n` floats from `at` on. The two zeros are one label, and so is every NaN. */
  floats(n: number, labels: Float64Array, codes: Int32Array, at: number): void {
    for (let i = 0; i < n; i++) {
      const label = labels[i];
      let low = label | 0;
      let high = 0;
      if (low !== label) {
        float[0] = Number.isNaN(label) ? NaN : label;
        low = floatWords[0];
        high = floatWords[1] ^ NO_FLOAT;
      }
      codes[at + i] = this.#entryOf(low, high, at + i) - 1;
    }
  }

  /** The same for `n` pairs of words, such as 64-bit integers are. */
  pairs(n: number, words: Int32Array, codes: Int32Array, at: number): void {
    for (let i = 0; i < n; i++)
      codes[at + i] = this.#entryOf(words[2 * i], words[2 * i + 1], at + i) - 1;
  }

  #entryOf(low: number, high: number, position: number): number {
    if (high === 0 && low >= 0 && low < this.#tableLimit)
      return (low < this.#table.length && this.#table[low]) || this.#addToTable(low, position);
    const slot = this.#slotOf(low, high);
    return this.#slots[slot + 2] || this.#addToSlots(slot, low, high, position);
  }

  /** The slot that holds a label, or the free one where it belongs. */
  #slotOf(low: number, high: number): number {
    const slots = this.#slots;
    let slot = 3 * (hashOf(low, high) >>> this.#shift);
    while (slots[slot + 2] !== 0 && (slots[slot] !== low || slots[slot + 1] !== high))
      slot = slot + 3 === slots.length ? 0 : slot + 3;
    return slot;
  }

  #newEntry(position: number): number {
    this.#checkCount(this.firsts.length + 1);
    return this.firsts.push(position);
  }

  #addToTable(label: number, position: number): number {
    if (label >= this.#table.length) {
      const larger = new Int32Array(Math.min(2 * label, this.#tableLimit));
      larger.set(this.#table);
      this.#table = larger;
    }
    this.#table[label] = this.#newEntry(position);
    return this.#table[label];
  }

  #addToSlots(slot: number, low: number, high: number, position: number): number {
    const entry = this.#newEntry(position);
    this.#fill(slot, low, high, entry);
    const old = this.#slots;
    if (6 * ++this.#hashed > old.length) {
      this.#slots = new Int32Array(2 * old.length);
      this.#shift--;
      for (let i = 0; i < old.length; i += 3)
        if (old[i + 2])
          this.#fill(this.#slotOf(old[i], old[i + 1]), old[i], old[i + 1], old[i + 2]);
    }
    return entry;
  }

  #fill(slot: number, low: number, high: number, entry: number): void {
    this.#slots[slot] = low;
    this.#slots[slot + 1] = high;
    this.#slots[slot + 2] = entry;
  }
}
