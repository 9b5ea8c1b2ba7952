/** The variance from exact sums, whose digits sums.ts describes. */
import { wideSquaresBinaries } from '../../simd/compiled/binaries.js';
import type { State } from '../fold.js';
import { spreadOf } from '../moments.js';
import { bigintOf, binariesFor, type WideFold, WORD } from './fold.js';
import { addDigits, nearestSum, wideSum } from './sums.js';

const HALF = 2 ** 16;
/** A sum of squares in digits of 16 bits, whose products float64 holds. */
const halves = /* @__PURE__ */ new Float64Array(8);

function sumSquares(n: number, lows: ArrayLike<number>, highs: Float64Array): void {
  halves.fill(0);
  for (let i = 0; i < n; i++) {
    // Only the highest digit may be negative, which does the sums no harm.
    const a = lows[i] & 0xffff;
    const b = lows[i] >>> 16;
    const c = highs[i] & 0xffff;
    const d = (highs[i] - c) / HALF;
    halves[0] += a * a;
    halves[1] += 2 * a * b;
    halves[2] += 2 * a * c + b * b;
    halves[3] += 2 * (a * d + b * c);
    halves[4] += 2 * b * d + c * c;
    halves[5] += 2 * c * d;
    halves[6] += d * d;
  }
  for (let i = 0; i < 7; i++) {
    const excess = Math.floor(halves[i] / HALF);
    halves[i] -= excess * HALF;
    halves[i + 1] += excess;
  }
}

/** The count times the sum of the squared deviations, rounded once. */
function scatterOf(state: State, lane: number): number {
  const count = state[0][lane];
  const isSmall = state[6][lane] === 0 && state[7][lane] === 0 && state[8][lane] === 0;
  const scaled = count * (state[5][lane] * WORD + state[4][lane]);
  if (isSmall && scaled < 2 ** 53) return scaled - nearestSum(state, lane) ** 2;
  return Number(BigInt(count) * bigintOf(state, lane, 4, 9) - bigintOf(state, lane, 1, 4) ** 2n);
}

export function wideSpread(
  dtype: string,
  correction: number,
  root: boolean,
): WideFold<[count: number, sum: bigint, squares: bigint]> {
  const sum = wideSum(dtype);
  return {
    fields: [...sum.fields, 'squares0', 'squares1', 'squares2', 'squares3', 'squares4'],
    simd: binariesFor(dtype, wideSquaresBinaries),
    takesShortRuns: true,
    block(n, lows, stride, offset, state, lane, highs) {
      sum.block(n, lows, stride, offset, state, lane, highs);
      sumSquares(n, lows, highs as Float64Array);
      for (let i = 0; i < 4; i++) state[4 + i][lane] = halves[2 * i + 1] * HALF + halves[2 * i];
      state[8][lane] = 0;
    },
    merge(into, from, lanes) {
      sum.merge(into, from, lanes);
      addDigits(into, from, lanes, 4, 9);
    },
    finish(state, lanes) {
      const [count] = state;
      for (let i = 0; i < lanes; i++)
        count[i] = spreadOf(scatterOf(state, i) / count[i], count[i], correction, root);
      return count;
    },
    stateOf: (state, lane) => [
      state[0][lane],
      bigintOf(state, lane, 1, 4),
      bigintOf(state, lane, 4, 9),
    ],
  };
}
