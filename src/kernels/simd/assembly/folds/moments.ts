// @binaries moments: floats skips
// Fields: count, center, shift, squares. kernels/folds/moments.ts explains the method.

import { COLUMN, get, put } from '../state';
import { SKIP, T } from '../variant';
import { counts, pair, present, SIZE, tally, total, zero } from '../vector';

// What `measure` found.
let count: f64 = 0;
let sum: f64 = 0;
let squares: f64 = 0;

function deviation(at: usize, center: v128): v128 {
  const difference = f64x2.sub(pair(at), center);
  return SKIP ? v128.and(difference, present(pair(at))) : difference;
}

function sumOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
}

function squaresOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return sumOfFour(f64x2.mul(a, a), f64x2.mul(b, b), f64x2.mul(c, c), f64x2.mul(d, d));
}

/** Sums the deviations of one lane, in runs short enough to keep the rounding error small. */
function measure(at: usize, n: usize, step: usize, middle: f64): void {
  const center = f64x2.splat(middle);
  let sums = zero();
  let sumsOfSquares = zero();
  let tallies = zero();
  while (step === SIZE && n >= 8) {
    const length = min<usize>(n & ~7, 512);
    let run = zero();
    let runSquares = zero();
    for (const end = at + length * SIZE; at < end; at += 8 * SIZE) {
      const a = deviation(at, center);
      const b = deviation(at + 2 * SIZE, center);
      const c = deviation(at + 4 * SIZE, center);
      const d = deviation(at + 6 * SIZE, center);
      run = f64x2.add(run, sumOfFour(a, b, c, d));
      runSquares = f64x2.add(runSquares, squaresOfFour(a, b, c, d));
      if (SKIP) tallies = i64x2.add(tallies, tally(at, 2 * SIZE));
    }
    sums = f64x2.add(sums, run);
    sumsOfSquares = f64x2.add(sumsOfSquares, runSquares);
    n -= length;
  }
  for (; n > 0; n--, at += step) {
    const single = i64x2.replace_lane(deviation(at, center), 1, 0);
    sums = f64x2.add(sums, single);
    sumsOfSquares = f64x2.add(sumsOfSquares, f64x2.mul(single, single));
    if (SKIP) tallies = i64x2.add(tallies, i64x2.replace_lane(present(pair(at)), 1, 0));
  }
  if (SKIP) count = total(counts(tallies));
  sum = total(sums);
  squares = total(sumsOfSquares);
}

/** The first element that takes part, or 0. */
function firstOf(at: usize, n: usize, step: usize): f64 {
  for (; n > 0; n--, at += step) if (!SKIP || !isNaN(load<T>(at))) return <f64>load<T>(at);
  return 0;
}

/** Squares that are not finite mean overflow where every element is finite, and else NaN. */
function overflowOrNaN(at: usize, n: usize, step: usize): f64 {
  for (; n > 0; n--, at += step) {
    const value = load<T>(at);
    if (!isFinite(value) && !(SKIP && isNaN(value))) return NaN;
  }
  return Infinity;
}

/** Turns the sums about `center` into a state, measuring again if the center was a poor one. */
function report(at: usize, n: usize, step: usize, center: f64, state: usize, lane: usize): void {
  let shift = count > 0 ? sum / count : 0;
  if (isFinite(sum) && (sum * shift > 0.8 * squares || squares === Infinity)) {
    center += shift;
    measure(at, n, step, center);
    shift = sum / count;
  }
  const finite = squares < Infinity;
  put(state, 0, lane, count);
  put(state, 1, lane, center);
  put(state, 2, lane, finite ? shift : 0);
  put(state, 3, lane, finite ? max(0, squares - sum * shift) : overflowOrNaN(at, n, step));
}

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  count = <f64>n;
  for (let lane: usize = 0; lane < lanes; lane++, data += step) {
    const center = firstOf(data, n, SIZE);
    measure(data, n, SIZE, center);
    report(data, n, SIZE, center, state, lane);
  }
}

function accumulate(to: usize, sums: v128, sumsOfSquares: v128): void {
  v128.store(to, f64x2.add(v128.load(to, 2 * COLUMN), sums), 2 * COLUMN);
  v128.store(to, f64x2.add(v128.load(to, 3 * COLUMN), sumsOfSquares), 3 * COLUMN);
}

/** Does what `report` does for two ordinary lanes: not empty, finite, and well centered. Else gives false. */
function reportPair(to: usize): bool {
  const sums = v128.load(to, 2 * COLUMN);
  const sumsOfSquares = v128.load(to, 3 * COLUMN);
  const shifts = f64x2.div(sums, v128.load(to));
  const excess = f64x2.mul(sums, shifts);
  const centered = f64x2.le(excess, f64x2.mul(f64x2.splat(0.8), sumsOfSquares));
  if (!i64x2.all_true(v128.and(centered, f64x2.lt(sumsOfSquares, f64x2.splat(Infinity)))))
    return false;
  v128.store(to, shifts, 2 * COLUMN);
  v128.store(to, f64x2.sub(sumsOfSquares, excess), 3 * COLUMN);
  return true;
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  const end = state + lanes * 8;
  for (let to = state, at = data; to < end; to += 16, at += 2 * SIZE) {
    v128.store(to, zero());
    v128.store(to, pair(at), COLUMN);
    v128.store(to, zero(), 2 * COLUMN);
    v128.store(to, zero(), 3 * COLUMN);
    if (i64x2.all_true(present(pair(at)))) continue;
    put(to, 1, 0, firstOf(at, n, step));
    put(to, 1, 1, firstOf(at + SIZE, n, step));
  }
  for (let row: usize = 0; row < n; ) {
    let at = data + row * step;
    if (row + 4 <= n) {
      for (let to = state; to < end; to += 16, at += 2 * SIZE) {
        const center = v128.load(to, COLUMN);
        const a = deviation(at, center);
        const b = deviation(at + step, center);
        const c = deviation(at + 2 * step, center);
        const d = deviation(at + 3 * step, center);
        if (SKIP) v128.store(to, i64x2.add(v128.load(to), tally(at, step)));
        accumulate(to, sumOfFour(a, b, c, d), squaresOfFour(a, b, c, d));
      }
      row += 4;
    } else {
      for (let to = state; to < end; to += 16, at += 2 * SIZE) {
        const single = deviation(at, v128.load(to, COLUMN));
        if (SKIP) v128.store(to, i64x2.add(v128.load(to), present(pair(at))));
        accumulate(to, single, f64x2.mul(single, single));
      }
      row++;
    }
  }
  for (let to = state; to < end; to += 16, data += 2 * SIZE) {
    v128.store(to, SKIP ? counts(v128.load(to)) : f64x2.splat(<f64>n));
    if (inline.always(reportPair(to))) continue;
    for (let lane: usize = 0; lane < 2 && to + lane * 8 < end; lane++) {
      count = get(to, 0, lane);
      sum = get(to, 2, lane);
      squares = get(to, 3, lane);
      report(data + lane * SIZE, n, step, get(to, 1, lane), to, lane);
    }
  }
}
