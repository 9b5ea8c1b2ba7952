/**
 * Moments beyond the plain variance: with weights, of two values, and the third and fourth.
 *
 * As in moments.ts, a mean is kept as `center + shift`, so that the difference of two means keeps its
 * digits. A block sums deviations from a center near its mean, and then moves the sums to the mean.
 * States merge by the updates of Chan, Golub and LeVeque, and of Pébay.
 */
import { STATISTICS } from '../engine/binaries.js';
import type { FastFold, Floats, Fold, Run, State } from './fold.js';
import { spreadOf } from './moments.js';

/** The sums of w, w d, w d², w d³ and w d⁴, for weights w and deviations d. */
const sums = /* @__PURE__ */ new Float64Array(5);
/** Sums are taken in stretches of this length: in a long one, the roundings of equal terms all fall the same way. */
const STRETCH = 128;

function sumPowers({ n, data, stride, offset }: Run, center: number, weights?: Floats): void {
  sums.fill(0);
  for (let start = 0; start < n; start += STRETCH) {
    let [count, sum, squares, cubes, fourths] = [0, 0, 0, 0, 0];
    for (let i = start; i < Math.min(n, start + STRETCH); i++) {
      const weight = weights ? weights[offset + i * stride] : 1;
      const deviation = data[offset + i * stride] - center;
      const square = weight * deviation * deviation;
      count += weight;
      sum += weight * deviation;
      squares += square;
      cubes += square * deviation;
      fourths += square * deviation * deviation;
    }
    sums[0] += count;
    sums[1] += sum;
    sums[2] += squares;
    sums[3] += cubes;
    sums[4] += fourths;
  }
}

/**
 * Writes the center, count, shift and squares of a lane, and leaves its `sums`. The first element is
 * the first center, so that equal values deviate by exactly 0. It moves to the mean while it is over
 * a standard deviation out.
 */
function measure(values: Run, state: State, lane: number, weights?: Floats): void {
  const { n, data, offset } = values;
  let center = n > 0 ? data[offset] : 0;
  let shift = 0;
  for (let pass = 0; pass === 0 || (pass < 4 && 2 * sums[1] * shift > sums[2]); pass++) {
    center += shift;
    sumPowers(values, center, weights);
    shift = n > 0 ? sums[1] / sums[0] : 0;
  }
  const excess = Number.isFinite(shift) ? Math.min(sums[1] * shift, Number.MAX_VALUE) : NaN;
  state[0][lane] = center;
  state[1][lane] = sums[0];
  state[2][lane] = shift;
  state[3][lane] = Math.max(0, sums[2] - excess);
}

/** How far the mean of `from` lies above that of `into`. */
function gapOf(into: State, from: State, i: number): number {
  return into[1][i] > 0 ? from[0][i] - into[0][i] + (from[2][i] - into[2][i]) : 0;
}

/** Merges the first four fields but for the count. The heavier side keeps its center. */
function mergeSpread(into: State, from: State, i: number, gap: number): void {
  const [count, more] = [into[1][i], from[1][i]];
  const total = count + more;
  into[3][i] += from[3][i] + gap * (gap * (count * (more / total)));
  if (more > count) {
    into[0][i] = from[0][i];
    into[2][i] = from[2][i] - gap * (count / total);
  } else into[2][i] += gap * (more / total);
}

/** The weighted variance, or with `root` the standard deviation. */
export function weightedSpreadFold(correction: number, root: boolean): Fold {
  return {
    kind: 'fold',
    fields: ['center', 'weight', 'shift', 'squares'],
    fast: {
      name: root ? 'weightedStdev' : 'weightedVariance',
      table: STATISTICS,
      parameter: correction,
    },
    block: (n, data, stride, offset, state, lane, weights) =>
      measure({ n, data, stride, offset }, state, lane, weights),
    merge(into, from, lanes) {
      for (let i = 0; i < lanes; i++) {
        if (from[1][i] === 0) continue;
        mergeSpread(into, from, i, gapOf(into, from, i));
        into[1][i] += from[1][i];
      }
    },
    finish([, weight, , squares], lanes) {
      for (let i = 0; i < lanes; i++)
        squares[i] = weight[i] < Infinity ? spreadOf(squares[i], weight[i], correction, root) : NaN;
      return squares;
    },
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
      ...['center', 'count', 'shift', 'squares', 'products'],
      ...['otherSquares', 'otherShift', 'otherCenter'],
    ],
    fast: { ...fast, table: STATISTICS },
    block(n, data, stride, offset, state, lane, given) {
      const other = given as Float64Array;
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
    merge(into, from, lanes) {
      const [, count, , , products] = into;
      const [otherInto, otherFrom] = [otherOf(into), otherOf(from)];
      for (let i = 0; i < lanes; i++) {
        const more = from[1][i];
        if (more === 0) continue;
        const gap = gapOf(into, from, i);
        const otherGap = gapOf(otherInto, otherFrom, i);
        products[i] += from[4][i] + gap * (otherGap * (count[i] * (more / (count[i] + more))));
        mergeSpread(into, from, i, gap);
        mergeSpread(otherInto, otherFrom, i, otherGap);
        count[i] += more;
      }
    },
    finish([, count, , squares, products, otherSquares], lanes) {
      for (let i = 0; i < lanes; i++) {
        // An infinite element makes its squares NaN, but may leave the products infinite.
        products[i] = Number.isNaN(squares[i] + otherSquares[i])
          ? NaN
          : statistic(count[i], products[i], squares[i], otherSquares[i]);
      }
      return products;
    },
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
    block(n, data, stride, offset, state, lane) {
      measure({ n, data, stride, offset }, state, lane);
      const shift = state[2][lane];
      const excess = sums[1] * shift;
      state[4][lane] = sums[3] - shift * (3 * sums[2] - 2 * excess);
      state[5][lane] = sums[4] - shift * (4 * sums[3] - shift * (6 * sums[2] - 3 * excess));
    },
    merge(into, from, lanes) {
      const [, count, , squares, cubes, fourths] = into;
      const [, more, , moreSquares, moreCubes, moreFourths] = from;
      for (let i = 0; i < lanes; i++) {
        if (more[i] === 0) continue;
        const gap = gapOf(into, from, i);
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
      }
    },
    finish([, count, , squares, cubes, fourths], lanes) {
      for (let i = 0; i < lanes; i++) {
        const n = count[i];
        squares[i] = statistic(n, squares[i] / n, cubes[i] / n, fourths[i] / n);
      }
      return squares;
    },
  };
}
