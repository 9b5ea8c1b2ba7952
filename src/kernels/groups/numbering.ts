/** Gives numeric labels the codes 0, 1, 2, … in order of first appearance. */
import { lookUpBinaries } from '../simd/compiled/binaries.js';
import type { Arena } from './arena.js';

/** 32-bit integers, float64 values, or pairs of 32-bit words, such as 64-bit integers are. */
export type LabelKind = 'integers' | 'floats' | 'pairs';

interface LookUpExports {
  floatsToWords(n: number, labels: number): void;
  guess(n: number, labels: number, size: number, codes: number): number;
  settle(start: number, n: number, labels: number, size: number, codes: number): number;
  use(table: number, tableLength: number, slots: number, shift: number): void;
}

/** The most labels that are coded at once. */
export const RUN = 4096;
/** The high words of a quiet NaN, which stands for every NaN, and of a signalling one, which no label then has. */
const [QUIET_NAN, NO_FLOAT] = [0x7ff80000, 0x7ff40000];
const FIRST_SLOTS = 8;
/** Slots that stay in cache even so are kept emptier, since a collision costs a mispredicted branch. */
const FEW_LABELS = 4096;
/** The table may have this many entries, or so many for each label. One stray label must not push it out of the arena. */
const FREE_ENTRIES = 2 ** 20;
const ENTRIES_A_LABEL = 8;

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
  /** Two views of the buffer in which `encode` finds the labels. */
  readonly floats: Float64Array;
  readonly words: Int32Array;
  readonly #codes: Int32Array;
  readonly #arena: Arena;
  readonly #checkCount: (count: number) => void;
  /** The table is never larger than the codes. */
  readonly #tableLimit: number;
  #table: Int32Array;
  /** Open addressing, at most half full. A slot is the two words and the entry. */
  #slots: Int32Array;
  #shift = Math.clz32(FIRST_SLOTS - 1);
  #hashed = 0;
  #kernels: LookUpExports | undefined;

  /** For `length` labels. `checkCount` may refuse to let the codes grow to a count. */
  constructor(arena: Arena, length: number, checkCount: (count: number) => void) {
    this.floats = arena.floats(Math.min(RUN, length));
    this.words = new Int32Array(this.floats.buffer, this.floats.byteOffset, 2 * this.floats.length);
    this.#codes = arena.integers(this.floats.length);
    this.#arena = arena;
    this.#checkCount = checkCount;
    this.#tableLimit = Math.min(length, 2 ** 24);
    this.#table = arena.integers(0);
    this.#slots = arena.integers(3 * FIRST_SLOTS).fill(0);
    this.#bindKernels();
  }

  /** Writes the codes of the `n` labels in the buffer, whose positions start at `at`, to those places of `codes`. */
  encode(kind: LabelKind, n: number, codes: Int32Array, at: number): void {
    const { words } = this;
    const own = this.#codes;
    const [labelsAt, codesAt] = [words.byteOffset, own.byteOffset];
    const size = kind === 'integers' ? 4 : 8;
    if (kind === 'floats') this.#floatsToWords(n);
    const known = this.#kernels?.guess(n, labelsAt, size, codesAt) ?? 0;
    for (let i = known; i < n; i++) {
      // The kernel goes on until it meets a new label.
      if (this.#kernels) i = this.#kernels.settle(i, n, labelsAt, size, codesAt);
      if (i === n) break;
      const low = words[size === 4 ? i : 2 * i];
      own[i] = this.#entryOf(low, size === 4 ? 0 : words[2 * i + 1], at + i) - 1;
    }
    codes.set(own.subarray(0, n), at);
  }

  /** A float that is a 32-bit integer becomes that and a 0, so the two zeros are one. No other gets a high word of 0. */
  #floatsToWords(n: number): void {
    const { floats, words } = this;
    if (this.#kernels) {
      this.#kernels.floatsToWords(n, words.byteOffset);
      return;
    }
    for (let i = 0; i < n; i++) {
      const label = floats[i];
      const isWhole = (label | 0) === label;
      if (isWhole || Number.isNaN(label)) {
        words[2 * i] = label;
        words[2 * i + 1] = isWhole ? 0 : QUIET_NAN ^ NO_FLOAT;
      } else words[2 * i + 1] ^= NO_FLOAT;
    }
  }

  #bindKernels(): void {
    const [table, slots] = [this.#table, this.#slots];
    this.#kernels = this.#arena.kernels(
      lookUpBinaries.int32[0],
      this.words,
      this.#codes,
      table,
      slots,
    );
    this.#kernels?.use(table.byteOffset, table.length, slots.byteOffset, this.#shift);
  }

  #entryOf(low: number, high: number, position: number): number {
    const isWhole = high === 0 && low >= 0;
    if (isWhole && low >= this.#table.length) this.#tryToWiden(low);
    if (isWhole && low < this.#table.length) {
      this.#table[low] ||= this.#newEntry(position);
      return this.#table[low];
    }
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

  /** Makes the table long enough for a label, unless it would then be large and nearly empty. */
  #tryToWiden(label: number): void {
    const earned = 1 << (32 - Math.clz32(ENTRIES_A_LABEL * this.firsts.length));
    const limit = Math.min(this.#tableLimit, Math.max(FREE_ENTRIES, earned));
    if (label >= limit) return;
    const [old, slots] = [this.#table, this.#slots];
    const table = this.#arena.integers(Math.min(2 * label + 16, limit)).fill(0);
    table.set(old);
    // Labels that were hashed may now be in its range.
    for (let i = 0; i < slots.length; i += 3)
      if (slots[i + 2] && slots[i + 1] === 0 && slots[i] >>> 0 < table.length)
        table[slots[i]] = slots[i + 2];
    this.#table = table;
    this.#bindKernels();
  }

  #addToSlots(slot: number, low: number, high: number, position: number): number {
    const entry = this.#newEntry(position);
    this.#fill(slot, low, high, entry);
    const old = this.#slots;
    const slotsEach = ++this.#hashed <= FEW_LABELS ? 8 : 2;
    if (3 * slotsEach * this.#hashed > old.length) {
      this.#slots = this.#arena.integers(2 * old.length).fill(0);
      this.#shift--;
      for (let i = 0; i < old.length; i += 3)
        if (old[i + 2])
          this.#fill(this.#slotOf(old[i], old[i + 1]), old[i], old[i + 1], old[i + 2]);
      this.#bindKernels();
    }
    return entry;
  }

  #fill(slot: number, low: number, high: number, entry: number): void {
    this.#slots[slot] = low;
    this.#slots[slot + 1] = high;
    this.#slots[slot + 2] = entry;
  }
}
