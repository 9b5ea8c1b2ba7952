/** The variance and its kin: with weights, of two values, and the third and fourth moments. */
import { STATISTICS } from '../engine/binaries.js';
import type { Monoid } from '../lanes/lane.js';
import { gapBetween, measure, mergeSpread, STRETCH, sums } from './deviations.js';
import type { FastFold, Fold, State } from './fold.js';
import { pairwiseSum } from './sum.js';

/** The variance, or with `root` the standard deviation. */
export function spreadOf(squares: number, n: number, correction: number, root: boolean): number {
  const variance = n > correction && n > 0 ? squares / (n - correction) : NaN;
  return root ? Math.sqrt(variance) : variance;
}

export function spreadFold(correction: number, root: boolean): Fold {
  return {
    kind: 'fold',
    fields: ['count', 'center', 'shift', 'squares'],
    fast: { name: root ? 'stdev' : 'variance', table: STATISTICS, parameter: correction },
    block(run, [count, center, shift, squares], lane) {
      measure(run, [center, count, shift, squares], lane, 0.8);
      if (sums[2] < Infinity) return;
      // Squares that overflow are infinite, but NaN if an element is not finite, as its product with 0 is.
      squares[lane] = Infinity + pairwiseSum(run, 0);
      shift[lane] = 0;
    },
    merge([count, center, shift, squares], [moreCount, moreCenter, moreShift, moreSquares], i) {
      if (moreCount[i] === 0) return;
      if (count[i] === 0) center[i] = moreCenter[i];
      const gap = moreCenter[i] - center[i] + (moreShift[i] - shift[i]);
      const pull = gap * (moreCount[i] / (count[i] + moreCount[i]));
      squares[i] += moreSquares[i] + gap * (pull * count[i]);
      shift[i] = squares[i] < Infinity ? shift[i] + pull : 0;
      count[i] += moreCount[i];
    },
    finish: (state, lane) => spreadOf(state[3][lane], state[0][lane], correction, root),
  };
}

export function weightedSpreadFold(correction: number, root: boolean): Fold {
  const name = root ? 'weightedStdev' : 'weightedVariance';
  return {
    kind: 'fold',
    fields: ['center', 'weight', 'shift', 'squares'],
    fast: { name, table: STATISTICS, parameter: correction },
    block: measure,
    merge(into, from, i) {
      if (from[1][i] === 0) return;
      mergeSpread(into, from, i, gapBetween(into, from, i));
      into[1][i] += from[1][i];
    },
    finish: ([, weight, , squares], i) =>
      weight[i] < Infinity ? spreadOf(squares[i], weight[i], correction, root) : NaN,
  };
}

/** The center, count, shift and squares of the second value. */
const otherOf = (state: State): State => [state[7], state[1], state[6], state[5]];

/** A statistic of two values, from the sums of the products and of the squares of their deviations. */
export function pairedFold(
  fast: Omit<FastFold, 'table'>,
  statistic: (count: number, products: number, squares: number, otherSquares: number) => number,
): Fold {
  return {
    kind: 'fold',
    fields: [
      'center',
      'count',
      'shift',
      'squares',
      'products',
      'otherSquares',
      'otherShift',
      'otherCenter',
    ],
    fast: { ...fast, table: STATISTICS },
    block({ n, data, stride, offset, other = data }, state, lane) {
      measure({ n, data, stride, offset }, state, lane);
      measure({ n, data: other, stride, offset }, otherOf(state), lane);
      const [center, otherCenter] = [state[0][lane], state[7][lane]];
      let products = 0;
      for (let start = 0; start < n; start += STRETCH) {
        let run = 0;
        for (let i = start; i < Math.min(n, start + STRETCH); i++)
          run += (data[offset + i * stride] - center) * (other[offset + i * stride] - otherCenter);
        products += run;
      }
      state[4][lane] = products - state[2][lane] * sums[1];
    },
    merge(into, from, i) {
      const [count, more] = [into[1][i], from[1][i]];
      if (more === 0) return;
      const [otherInto, otherFrom] = [otherOf(into), otherOf(from)];
      const [gap, otherGap] = [gapBetween(into, from, i), gapBetween(otherInto, otherFrom, i)];
      into[4][i] += from[4][i] + gap * (otherGap * (count * (more / (count + more))));
      mergeSpread(into, from, i, gap);
      mergeSpread(otherInto, otherFrom, i, otherGap);
      into[1][i] += more;
    },
    // An infinite element makes its squares NaN, but may leave the products infinite.
    finish: ([, count, , a, products, b], i) =>
      Number.isNaN(a[i] + b[i]) ? NaN : statistic(count[i], products[i], a[i], b[i]),
  };
}

/** A statistic of the second, third and fourth moments about the mean. */
export function shapeFold(
  fast: Omit<FastFold, 'table'>,
  statistic: (count: number, second: number, third: number, fourth: number) => number,
): Fold {
  return {
    kind: 'fold',
    fields: ['center', 'count', 'shift', 'squares', 'cubes', 'fourths'],
    fast: { ...fast, table: STATISTICS },
    block(run, state, lane) {
      measure(run, state, lane);
      const shift = state[2][lane];
      const excess = sums[1] * shift;
      state[4][lane] = sums[3] - shift * (3 * sums[2] - 2 * excess);
      state[5][lane] = sums[4] - shift * (4 * sums[3] - shift * (6 * sums[2] - 3 * excess));
    },
    merge(into, from, i) {
      const [, count, , squares, cubes, fourths] = into;
      const [, more, , moreSquares, moreCubes, moreFourths] = from;
      if (more[i] === 0) return;
      const gap = gapBetween(into, from, i);
      // How far each mean lies from the joint one.
      const a = -gap * (more[i] / (count[i] + more[i]));
      const b = gap * (count[i] / (count[i] + more[i]));
      fourths[i] +=
        moreFourths[i] +
        a * (4 * cubes[i] + a * (6 * squares[i] + a * a * count[i])) +
        b * (4 * moreCubes[i] + b * (6 * moreSquares[i] + b * b * more[i]));
      cubes[i] +=
        moreCubes[i] +
        a * (3 * squares[i] + a * a * count[i]) +
        b * (3 * moreSquares[i] + b * b * more[i]);
      mergeSpread(into, from, i, gap);
      count[i] += more[i];
    },
    finish: ([, n, , squares, cubes, fourths], i) =>
      statistic(n[i], squares[i] / n[i], cubes[i] / n[i], fourths[i] / n[i]),
  };
}

export function exactSpread(
  correction: number,
  root: boolean,
): Monoid<[count: number, sum: bigint, squares: bigint]> {
  return {
    empty: [0, 0n, 0n],
    of: (value) => [1, value, value * value],
    merge: (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]],
    finish: ([count, sum, squares]) =>
      spreadOf(Number(BigInt(count) * squares - sum * sum) / count, count, correction, root),
  };
}

/** A subnormal sum of squares has lost digits. */
const LEAST_NORMAL = 2 ** -1022;
const isNormal = (squares: number): boolean => squares >= LEAST_NORMAL && squares < Infinity;

/**
 * From the sum of the products of deviations, and the two sums of their squares. NaN where one of those
 * has overflowed, or is below `least`.
 */
export function correlationOf(
  products: number,
  a: number,
  b: number,
  least = LEAST_NORMAL,
): number {
  if (!(Math.min(a, b) >= least && Math.max(a, b) < Infinity)) return NaN;
  // One root gives exactly 1 for an array with itself. Two keep clear of overflow and underflow.
  const scale = isNormal(a * b) ? Math.sqrt(a * b) : a === b ? a : Math.sqrt(a) * Math.sqrt(b);
  return Math.max(-1, Math.min(products / scale, 1));
}
