/** Labels of any kind: which are the same, and in what order they go. */

import { isMissing } from '../../core/cast.js';
import { CountTable } from '../distinct/table.js';

/** The most entries that a `Map` holds. */
const MAP_SIZE = 2 ** 24;
/** A whole label below this, and below the number of labels, indexes a table and is not hashed. */
export const MOST_IN_TABLE = 2 ** 21;
const WORD = 2n ** 64n;

/** Labels that are told apart by eight bytes. Each kind has a hash table. */
type Bytes = 'number' | 'instant' | 'bigint' | 'negative bigint';

/** Gives labels codes in order of first appearance. They are the same as in a `Map`, and so are dates of one instant. */
export class ValueNumbering {
  /** The label of each code. */
  readonly keys: unknown[] = [];
  /** For each small whole number, its code plus 1. */
  readonly #table: Int32Array;
  /** In place of a count, these have the code plus 1. */
  readonly #hashed: Partial<Record<Bytes, CountTable>> = {};
  #bytes: DataView | undefined;
  /** Any other labels. Each list has a further map wherever one has filled up. */
  readonly #plain = [new Map<unknown, number>()];
  readonly #digits = [new Map<unknown, number>()];
  #hasMapped = false;

  /** For about `length` labels. `checkCount` may refuse to let the codes grow to a count. */
  constructor(
    readonly caller: string,
    readonly length: number,
    readonly checkCount: (count: number, hasMapped: boolean) => void,
  ) {
    this.#table = new Int32Array(Math.min(length, MOST_IN_TABLE));
  }

  codeOf(label: unknown): number {
    if (typeof label === 'number') {
      if (label >>> 0 !== label || label >= this.#table.length)
        return this.#codeByBytes('number', label, label);
      this.#table[label] ||= this.#add(label) + 1;
      return this.#table[label] - 1;
    }
    if (label instanceof Date) return this.#codeByBytes('instant', label.getTime(), label);
    if (typeof label !== 'bigint') return this.#codeIn(this.#plain, label, label);
    // V8 hashes only the lowest 64 bits of a bigint.
    if (label >= WORD || label <= -WORD)
      return this.#codeIn(this.#digits, label.toString(32), label);
    return this.#codeByBytes(label < 0n ? 'negative bigint' : 'bigint', label, label);
  }

  /** Writes the codes of `n` labels, which lie `stride` apart from `offset`, from `at` on. */
  encode(
    n: number,
    labels: ArrayLike<unknown>,
    stride: number,
    offset: number,
    codes: Int32Array,
    at: number,
  ): void {
    const [known] = this.#plain;
    for (let i = 0; i < n; i++) {
      const label = labels[offset + i * stride];
      codes[at + i] =
        (typeof label === 'string' ? known.get(label) : undefined) ?? this.codeOf(label);
    }
  }

  #codeByBytes(kind: Bytes, identity: number | bigint, label: unknown): number {
    this.#bytes ??= new DataView(new ArrayBuffer(8));
    this.#hashed[kind] ??= new CountTable(this.caller, 'float64', this.length);
    const [bytes, table] = [this.#bytes, this.#hashed[kind]];
    if (typeof identity === 'bigint') bytes.setBigInt64(0, identity);
    // All NaNs are one label, and so are the two zeros.
    else bytes.setFloat64(0, Number.isNaN(identity) ? NaN : identity + 0);
    const [high, low] = [bytes.getInt32(0), bytes.getInt32(4)];
    const known = table.countOf(low, high);
    if (known > 0) return known - 1;
    table.add(low, high, this.keys.length + 1);
    return this.#add(label);
  }

  #codeIn(maps: Map<unknown, number>[], identity: unknown, label: unknown): number {
    for (let i = 0; i < maps.length; i++) {
      const code = maps[i].get(identity);
      if (code !== undefined) return code;
    }
    if (maps[maps.length - 1].size === MAP_SIZE) maps.push(new Map());
    maps[maps.length - 1].set(identity, this.keys.length);
    this.#hasMapped = true;
    return this.#add(label);
  }

  #add(label: unknown): number {
    this.checkCount(this.keys.length + 1, this.#hasMapped);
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
