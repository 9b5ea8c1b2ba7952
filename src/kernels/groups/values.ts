/** Labels of any kind: which are the same, and in what order they go. */
import { isMissing } from '../../core/cast.js';

/** The most entries that a `Map` holds. */
const MAP_SIZE = 2 ** 24;
const SMALL_BITS = 0xffff;
const WORD = 2n ** 64n;

/** Gives labels codes in order of first appearance. They are the same as in a `Map`, and so are dates of one instant. */
export class ValueNumbering {
  /** The label of each code. */
  readonly keys: unknown[] = [];
  readonly #checkCount: (count: number) => void;
  /** The codes of small whole numbers, which need no hash once they have been met. */
  readonly #small: number[] = [];
  /** Each list has a further map wherever one has filled up. */
  readonly #plain = [new Map<unknown, number>()];
  readonly #instants = [new Map<unknown, number>()];
  readonly #digits = [new Map<unknown, number>()];

  /** `checkCount` may refuse to let the codes grow to a count. */
  constructor(checkCount: (count: number) => void) {
    this.#checkCount = checkCount;
  }

  codeOf(label: unknown): number {
    if (typeof label === 'object' && label instanceof Date)
      return this.#codeIn(this.#instants, label.getTime(), label);
    // V8 hashes only the lowest 64 bits of a bigint.
    if (typeof label === 'bigint' && (label >= WORD || label <= -WORD))
      return this.#codeIn(this.#digits, label.toString(32), label);
    return this.#codeIn(this.#plain, label, label);
  }

  /** Writes the codes of `n` labels, which lie from `offset` on, from `at` on. */
  values(
    n: number,
    labels: ArrayLike<unknown>,
    offset: number,
    codes: Int32Array,
    at: number,
  ): void {
    const [[known], small] = [this.#plain, this.#small];
    for (let i = 0; i < n; i++) {
      const label = labels[offset + i];
      if (typeof label === 'number' && (label & SMALL_BITS) === label) {
        small[label] ??= this.codeOf(label);
        codes[at + i] = small[label];
      } else codes[at + i] = known.get(label) ?? this.codeOf(label);
    }
  }

  #codeIn(maps: Map<unknown, number>[], identity: unknown, label: unknown): number {
    for (let i = 0; i < maps.length; i++) {
      const code = maps[i].get(identity);
      if (code !== undefined) return code;
    }
    this.#checkCount(this.keys.length + 1);
    if (maps[maps.length - 1].size === MAP_SIZE) maps.push(new Map());
    maps[maps.length - 1].set(identity, this.keys.length);
    return this.keys.push(label) - 1;
  }
}

/** Labels of different kinds sort in this order. From `UNORDERED` on, those of one kind all tie. */
const [BOOLEAN, NUMBER, DATE, STRING, UNORDERED, MISSING] = [0, 1, 2, 3, 4, 5];

function kindOf(label: unknown): number {
  if (isMissing(label)) return MISSING;
  if (typeof label === 'number' || typeof label === 'bigint') return NUMBER;
  if (typeof label === 'string') return STRING;
  if (typeof label === 'boolean') return BOOLEAN;
  return label instanceof Date && !Number.isNaN(label.getTime()) ? DATE : UNORDERED;
}

/** For `sort`: ascending as by `<`, with missing labels last. */
export function compareLabels(a: unknown, b: unknown): number {
  const kind = kindOf(a);
  const gap = kind - kindOf(b);
  if (gap !== 0 || kind >= UNORDERED) return gap;
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}
