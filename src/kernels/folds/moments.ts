import { STATISTICS } from '../engine/binaries.js';
import type { Monoid } from '../lanes/lane.js';
import type { Floats, Fold, State } from './fold.js';

/** The sum of the deviations from a center, and the sum of their squares. */
const sums = /* @__PURE__ */ new Float64Array(2);

/** Sums by halves: in a long run, the roundings of equal terms all fall the same way. */
function sumDeviations(
  n: number,
  data: Floats,
  stride: number,
  offset: number,
  center: number,
): void {
  if (n > 128) {
    const half = 4 * Math.floor(n / 8);
    sumDeviations(half, data, stride, offset, center);
    const sum = sums[0];
    const squares = sums[1];
    sumDeviations(n - half, data, stride, offset + half * stride, center);
    sums[0] += sum;
    sums[1] += squares;
    return;
  }
  let sum = 0;
  let squares = 0;
  let at = offset;
  let left = n;
  for (; left >= 4; left -= 4, at += 4 * stride) {
    const a = data[at] - center;
    const b = data[at + stride] - center;
    const c = data[at + 2 * stride] - center;
    const d = data[at + 3 * stride] - center;
    sum += a + b + (c + d);
    squares += a * a + b * b + (c * c + d * d);
  }
  for (; left > 0; left--, at += stride) {
    const deviation = data[at] - center;
    sum += deviation;
    squares += deviation * deviation;
  }
  sums[0] = sum;
  sums[1] = squares;
}

/**
 * The mean is kept in two parts, `center + shift`, so that the difference of two means keeps its
 * digits however far from zero the data lie. `squares` sums the squared deviations from the mean.
 *
 * The first element serves as center, which makes the variance of equal values exactly 0. If it
 * proves to be over two standard deviations out, a second pass is centered on the mean.
 */
function block(
  n: number,
  data: Floats,
  stride: number,
  offset: number,
  state: State,
  lane: number,
): void {
  let center = n > 0 ? data[offset] : 0;
  sumDeviations(n, data, stride, offset, center);
  if (
    Number.isFinite(sums[0]) &&
    (sums[0] * (sums[0] / n) > 0.8 * sums[1] || sums[1] === Infinity)
  ) {
    center += sums[0] / n;
    sumDeviations(n, data, stride, offset, center);
  }
  let shift = n > 0 ? sums[0] / n : 0;
  let squares = Math.max(0, sums[1] - sums[0] * shift);
  if (!(sums[1] < Infinity)) {
    let finite = 0;
    while (finite < n && Number.isFinite(data[offset + finite * stride])) finite++;
    squares = finite === n ? Infinity : NaN;
    shift = 0;
  }
  state[0][lane] = n;
  state[1][lane] = center;
  state[2][lane] = shift;
  state[3][lane] = squares;
}

/** Chan, Golub and LeVeque's update. */
function merge([count, center, shift, squares]: State, from: State, lanes: number): void {
  const [moreCount, moreCenter, moreShift, moreSquares] = from;
  for (let i = 0; i < lanes; i++) {
    if (moreCount[i] === 0) continue;
    if (count[i] === 0) center[i] = moreCenter[i];
    const gap = moreCenter[i] - center[i] + (moreShift[i] - shift[i]);
    const pull = gap * (moreCount[i] / (count[i] + moreCount[i]));
    squares[i] += moreSquares[i] + gap * (pull * count[i]);
    shift[i] = squares[i] < Infinity ? shift[i] + pull : 0;
    count[i] += moreCount[i];
  }
}

/** The variance, or with `root` the standard deviation. */
export function spreadOf(
  squares: number,
  count: number,
  correction: number,
  root: boolean,
): number {
  const variance = count > correction && count > 0 ? squares / (count - correction) : NaN;
  return root ? Math.sqrt(variance) : variance;
}

export function spreadFold(correction: number, root: boolean): Fold {
  return {
    kind: 'fold',
    fields: ['count', 'center', 'shift', 'squares'],
    fast: { name: root ? 'stdev' : 'variance', table: STATISTICS, parameter: correction },
    block,
    merge,
    finish([count, , , squares], lanes) {
      for (let i = 0; i < lanes; i++) squares[i] = spreadOf(squares[i], count[i], correction, root);
      return squares;
    },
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
