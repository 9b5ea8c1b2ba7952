/** Some consecutive elements of a lane, sorted by code, so that a fold's own kernel can take each group's run. */
import type { Fold, State } from '../folds/fold.js';
import { sortByCode } from './sort.js';

export class SortedBlock {
  /** Where `sort` finds the elements: a buffer for each value that a fold takes. */
  readonly values: readonly Float64Array[];
  readonly #sorted: readonly Float64Array[];
  readonly #codes: Int32Array;
  readonly #order: Int32Array;
  readonly #ends: Int32Array;

  constructor(groups: number, capacity: number, arity: number) {
    this.values = Array.from({ length: arity }, () => new Float64Array(capacity));
    this.#sorted = this.values.map(() => new Float64Array(capacity));
    this.#codes = new Int32Array(capacity);
    this.#order = new Int32Array(capacity);
    this.#ends = new Int32Array(groups + 1);
  }

  /** An element whose entry in `truths` is falsy goes in no group, and with `skipNaN` nor does a NaN. */
  sort(given: Int32Array, truths: Float64Array | undefined, skipNaN: boolean): void {
    const [n, codes, order] = [given.length, this.#codes, this.#order];
    codes.set(given);
    for (let i = 0; truths && i < n; i++) if (!truths[i]) codes[i] = -1;
    for (const values of skipNaN ? this.values : [])
      for (let i = 0; i < n; i++) if (Number.isNaN(values[i])) codes[i] = -1;
    sortByCode(n, codes, this.#ends, order);
    for (const [k, values] of this.values.entries()) {
      const sorted = this.#sorted[k];
      for (let i = 0; i < n; i++) sorted[i] = values[order[i]];
    }
  }

  /** Writes the state of each group that has elements here. `positionOf` says what to call the position of element number `i`. */
  fold(fold: Fold, state: State, positionOf: (i: number) => number): void {
    const [ends, [values, other], [found]] = [this.#ends, this.#sorted, state];
    for (let group = 0; group < ends.length - 1; group++) {
      const n = ends[group + 1] - ends[group];
      if (n === 0) continue;
      fold.block(n, values, 1, ends[group], state, group, other);
      if (fold.positioned && found[group] >= 0)
        found[group] = positionOf(this.#order[ends[group] + found[group]]);
    }
  }
}
