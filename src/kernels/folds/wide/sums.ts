/**
 * Exact sums in digits of 32 bits. After the count come three digits of the sum, the lowest first,
 * and for a variance five of the sum of the squares. A block leaves digits of up to 52 bits, and a
 * merge carries what they hold beyond 32.
 */
import { wideSumBinaries } from '../../simd/compiled/binaries.js';
import { narrowInPlace } from '../../simd/finish.js';
import type { State } from '../fold.js';
import { bigintOf, binariesFor, type WideFold, WORD } from './fold.js';

/** Adds the digits in the columns from `first` up to `end`. The highest keeps the sign. */
export function addDigits(
  into: State,
  from: State,
  lanes: number,
  first: number,
  end: number,
): void {
  for (let digit = first; digit < end; digit++) {
    const [total, more] = [into[digit], from[digit]];
    for (let i = 0; i < lanes; i++) total[i] += more[i];
    if (digit > first) carry(into[digit - 1], total, lanes);
  }
}

function carry(lower: Float64Array, upper: Float64Array, lanes: number): void {
  for (let i = 0; i < lanes; i++) {
    const excess = Math.floor(lower[i] / WORD);
    lower[i] -= excess * WORD;
    upper[i] += excess;
  }
}

/** The float64 nearest to a sum. */
export function nearestSum(state: State, lane: number): number {
  const high = state[3][lane] * WORD + state[2][lane];
  return Math.abs(high) < 2 ** 53
    ? high * WORD + state[1][lane]
    : Number(bigintOf(state, lane, 1, 4));
}

export function wideSum(dtype: string): WideFold<bigint> {
  return {
    fields: ['count', 'sum0', 'sum1', 'sum2'],
    simd: binariesFor(dtype, wideSumBinaries),
    takesShortRuns: true,
    block(n, lows, _stride, _offset, state, lane, highs) {
      let [low, high] = [0, 0];
      for (let i = 0; i < n; i++) {
        low += lows[i];
        high += (highs as Float64Array)[i];
      }
      state[0][lane] = n;
      state[1][lane] = low;
      state[2][lane] = high;
      state[3][lane] = 0;
    },
    merge(into, from, lanes) {
      addDigits(into, from, lanes, 0, 1);
      addDigits(into, from, lanes, 1, 4);
    },
    finish(state, lanes) {
      for (let i = 0; i < lanes; i++) state[0][i] = nearestSum(state, i);
      return state[0];
    },
    finishWords([rest, low, middle, high], lanes) {
      if (narrowInPlace('carry', [rest, low, middle, high], lanes)) return [low, rest];
      carry(low, middle, lanes);
      for (let i = 0; i < lanes; i++) rest[i] = high[i] * WORD + middle[i];
      return [low, rest];
    },
    stateOf: (state, lane) => bigintOf(state, lane, 1, 4),
  };
}

export function wideMean(dtype: string): WideFold<[count: number, sum: bigint]> {
  const { finishWords: _, ...sum } = wideSum(dtype);
  return {
    ...sum,
    finish(state, lanes) {
      for (let i = 0; i < lanes; i++) state[0][i] = nearestSum(state, i) / state[0][i];
      return state[0];
    },
    stateOf: (state, lane) => [state[0][lane], bigintOf(state, lane, 1, 4)],
  };
}
