// @binaries sum: floats int32 uint32 skips
// @binaries sum: spaced
// Fields: count, sum, scaled. See kernels/folds/sum.ts.

import { COLUMN, SHRINK } from '../state';
import { SKIP, SPACED } from '../variant';
import { counts, element, halves, pair, present, SIZE, total, zero } from '../vector';

/**
 * The vectors in a group. Adding them to each other first leaves few additions waiting on the
 * accumulator. Skipping NaN is enough work to hide that wait with half as many.
 */
const GROUP: usize = SKIP ? 4 : 8;

/** The bytes from one element to the next, which is a constant unless they are spaced. */
function gapOf(given: usize): usize {
  return SPACED ? given : SIZE;
}

function terms(at: usize, gap: usize): v128 {
  return SPACED ? halves(at, gap) : pair(at);
}

function kept(values: v128): v128 {
  return v128.and(values, present(values));
}

function keptOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.add(kept(a), kept(b)), f64x2.add(kept(c), kept(d)));
}

function tallyOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return i64x2.add(i64x2.add(present(a), present(b)), i64x2.add(present(c), present(d)));
}

function sumOfFour(at: usize, step: usize, gap: usize): v128 {
  return f64x2.add(
    f64x2.add(terms(at, gap), terms(at + step, gap)),
    f64x2.add(terms(at + 2 * step, gap), terms(at + 3 * step, gap)),
  );
}

function sumOfEight(at: usize, step: usize, gap: usize): v128 {
  return f64x2.add(sumOfFour(at, step, gap), sumOfFour(at + 4 * step, step, gap));
}

/** The sum of `n` elements. Where it skips, it adds their number to the float64 at `count`. */
function pairwise(at: usize, n: usize, given: usize, count: usize): f64 {
  const gap = gapOf(given);
  if (n > 128 * GROUP) {
    const half = (n >> 1) & ~15;
    return pairwise(at, half, gap, count) + pairwise(at + half * gap, n - half, gap, count);
  }
  const step = 2 * gap;
  let sum = zero();
  let tallies = zero();
  if (SKIP) {
    for (; n >= 8; n -= 8, at += 4 * step) {
      const a = terms(at, gap);
      const b = terms(at + step, gap);
      const c = terms(at + 2 * step, gap);
      const d = terms(at + 3 * step, gap);
      sum = f64x2.add(sum, keptOfFour(a, b, c, d));
      tallies = i64x2.add(tallies, tallyOfFour(a, b, c, d));
    }
  } else {
    for (; n >= 16; n -= 16, at += 8 * step) sum = f64x2.add(sum, sumOfEight(at, step, gap));
  }
  let rest: f64 = 0;
  let number = total(counts(tallies));
  for (; n > 0; n--, at += gap) {
    const value = <f64>element(at);
    if (SKIP && isNaN(value)) continue;
    rest += value;
    number++;
  }
  if (SKIP) store<f64>(count, load<f64>(count) + number);
  return total(sum) + rest;
}

/** A run of this many elements is read in eight places at once. Main memory serves several streams faster than one. */
const LONG: usize = 2048;

/** The sum of eight runs of `pairs` pairs, which start `apart` bytes from each other. */
function pairwiseOfEight(at: usize, pairs: usize, apart: usize): f64 {
  if (pairs > 64) {
    const half = pairs >> 1;
    return (
      pairwiseOfEight(at, half, apart) + pairwiseOfEight(at + half * 2 * SIZE, pairs - half, apart)
    );
  }
  let sum = zero();
  for (; pairs > 0; pairs--, at += 2 * SIZE) sum = f64x2.add(sum, sumOfEight(at, apart, SIZE));
  return total(sum);
}

/** The scaled sum where the plain one is not finite. It stops at a NaN. */
function scaledSum(at: usize, n: usize, step: usize): f64 {
  if (n > 4096) {
    const first = scaledSum(at, n >> 1, step);
    return isNaN(first) ? first : first + scaledSum(at + (n >> 1) * step, n - (n >> 1), step);
  }
  let sum: f64 = 0;
  for (; n > 0 && !isNaN(sum); n--, at += step) {
    const value = <f64>element(at);
    if (!(SKIP && isNaN(value))) sum += value * SHRINK;
  }
  return sum;
}

/** Fills in the other fields from the sums. */
function complete(
  data: usize,
  lanes: usize,
  n: usize,
  laneStep: usize,
  step: usize,
  state: usize,
): void {
  let probe = zero();
  for (let to = state; to < state + lanes * 8; to += 16) {
    const sums = v128.load(to, COLUMN);
    if (!SKIP) v128.store(to, f64x2.splat(<f64>n));
    v128.store(to, f64x2.mul(sums, f64x2.splat(SHRINK)), 2 * COLUMN);
    probe = v128.or(probe, f64x2.sub(sums, sums));
  }
  // In float64, no block of narrower elements can overflow.
  if (SIZE < 8 || !v128.any_true(probe)) return;
  for (; lanes > 0; lanes--, data += laneStep, state += 8) {
    if (!isFinite(load<f64>(state, COLUMN)))
      store<f64>(state, scaledSum(data, n, step), 2 * COLUMN);
  }
}

export function along(
  data: usize,
  lanes: usize,
  n: usize,
  step: usize,
  state: usize,
  gap: usize,
): void {
  for (let to = state, at = data; to < state + lanes * 8; to += 8, at += step) {
    if (SKIP) store<f64>(to, 0);
    const pairs = SKIP || SPACED || SIZE < 8 || n < LONG ? 0 : n >> 4;
    let sum = pairwise(at + pairs * 16 * SIZE, n - pairs * 16, gap, to);
    if (pairs > 0) sum += pairwiseOfEight(at, pairs, pairs * 2 * SIZE);
    store<f64>(to, sum, COLUMN);
  }
  complete(data, lanes, n, step, gapOf(gap), state);
}

export function across(
  data: usize,
  lanes: usize,
  n: usize,
  step: usize,
  state: usize,
  given: usize,
): void {
  const gap = gapOf(given);
  const end = state + lanes * 8;
  // The rows that make no whole group start the sums off.
  let row = n % GROUP;
  for (let to = state, first = data; to < end; to += 16, first += 2 * gap) {
    let sum = zero();
    let tallies = zero();
    for (let left = row, at = first; left > 0; left--, at += step) {
      const a = terms(at, gap);
      sum = f64x2.add(sum, SKIP ? kept(a) : a);
      tallies = i64x2.add(tallies, present(a));
    }
    v128.store(to, sum, COLUMN);
    if (SKIP) v128.store(to, tallies);
  }
  for (; row < n; row += GROUP) {
    let to = state;
    let at = data + row * step;
    for (; SKIP && to < end; to += 16, at += 2 * gap) {
      const a = terms(at, gap);
      const b = terms(at + step, gap);
      const c = terms(at + 2 * step, gap);
      const d = terms(at + 3 * step, gap);
      v128.store(to, f64x2.add(v128.load(to, COLUMN), keptOfFour(a, b, c, d)), COLUMN);
      v128.store(to, i64x2.add(v128.load(to), tallyOfFour(a, b, c, d)));
    }
    for (; !SKIP && to < end; to += 16, at += 2 * gap)
      v128.store(to, f64x2.add(v128.load(to, COLUMN), sumOfEight(at, step, gap)), COLUMN);
  }
  for (let to = state; SKIP && to < end; to += 16) v128.store(to, counts(v128.load(to)));
  complete(data, lanes, n, gap, step, state);
}
