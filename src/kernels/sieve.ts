import { CHUNK, type RunningMean } from './ranks.js';
import type { Selector } from './simd/selector.js';

/** Sorts a chunk of values into those below a range, those within it, and the rest. */
export interface Sieve {
  /** Where the values go in, and where those that are kept come out. */
  readonly chunk: Float64Array;
  readonly kept: Float64Array;
  /** How many values the last `sift` found below the range. */
  below: number;
  /** Keeps those of `n` values that are NaN or from `low` to `high`, and returns how many. */
  sift(n: number, low: number, high: number): number;
  keptNaN(n: number): boolean;
  /** Like `sift` on values that hold no NaN, but it adds those that it would keep to `mean`. */
  addWithin(n: number, low: number, high: number, mean: RunningMean): number;
}

export function plainSieve(): Sieve {
  const [chunk, kept] = [new Float64Array(CHUNK), new Float64Array(CHUNK)];
  return {
    chunk,
    kept,
    below: 0,
    sift(n, low, high) {
      let below = 0;
      let end = 0;
      for (let i = 0; i < n; i++) {
        const value = chunk[i];
        const isBelow = Number(value < low);
        kept[end] = value;
        below += isBelow;
        end += 1 - isBelow - Number(value > high);
      }
      this.below = below;
      return end;
    },
    keptNaN: (n) => kept.subarray(0, n).includes(NaN),
    addWithin(n, low, high, mean) {
      const count = this.sift(n, low, high);
      mean.add(count, kept, 0);
      return count;
    },
  };
}

export function simdSieve(selector: Selector): Sieve {
  const keptAt = CHUNK + 72;
  return {
    chunk: selector.values,
    kept: selector.values.subarray(keptAt),
    below: 0,
    sift(n, low, high) {
      const count = selector.sift(n, low, high, keptAt);
      this.below = selector.below;
      return count;
    },
    keptNaN: (n) => selector.hasNaN(keptAt, n),
    addWithin(n, low, high, mean) {
      const state = selector.sumWithin(n, low, high);
      this.below = selector.below;
      mean.addState(state);
      return state[0][0];
    },
  };
}
