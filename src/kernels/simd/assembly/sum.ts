// Fields: count, sum, scaled. See ../../sum.ts.
import { COLUMN, get, put, SHRINK } from './state';
import { SKIP } from './variant';
import { counts, pair, present, SIZE, total, zero } from './vector';

/**
 * Adding loads to each other first leaves few additions waiting on the accumulator. Skipping NaN
 * is enough work to hide that wait with half as many.
 */
const PAIRS: usize = SKIP ? 4 : 8;

/** How many elements `pairwise` has added. */
let count: f64 = 0;

function kept(values: v128): v128 {
  return SKIP ? v128.and(values, present(values)) : values;
}

function sumOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.add(kept(a), kept(b)), f64x2.add(kept(c), kept(d)));
}

function tallyOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return i64x2.add(i64x2.add(present(a), present(b)), i64x2.add(present(c), present(d)));
}

/** Adds the second four of eight pairs to the sum of the first. */
function withRest(sum: v128, at: usize, step: usize): v128 {
  if (PAIRS === 4) return sum;
  at += 4 * step;
  return f64x2.add(
    sum,
    sumOfFour(pair(at), pair(at + step), pair(at + 2 * step), pair(at + 3 * step)),
  );
}

function pairwise(at: usize, n: usize): f64 {
  if (n > 128 * PAIRS) {
    const half = (n >> 5) << 4;
    return pairwise(at, half) + pairwise(at + half * SIZE, n - half);
  }
  let sum = zero();
  let tallies = zero();
  for (; n >= 2 * PAIRS; n -= 2 * PAIRS, at += 2 * PAIRS * SIZE) {
    const a = pair(at);
    const b = pair(at + 2 * SIZE);
    const c = pair(at + 4 * SIZE);
    const d = pair(at + 6 * SIZE);
    sum = f64x2.add(sum, withRest(sumOfFour(a, b, c, d), at, 2 * SIZE));
    if (SKIP) tallies = i64x2.add(tallies, tallyOfFour(a, b, c, d));
  }
  if (SKIP) count += total(counts(tallies));
  return total(sum) + plainSum(at, n, SIZE, 1);
}

/** One element after another. With `scale` SHRINK it rescues a sum that is not finite, up to a NaN. */
function plainSum(at: usize, n: usize, step: usize, scale: f64): f64 {
  let sum: f64 = 0;
  for (; n > 0 && (scale === 1 || !isNaN(sum)); n--, at += step) {
    const value = f64x2.extract_lane(pair(at), 0);
    if (SKIP && isNaN(value)) continue;
    sum += value * scale;
    if (SKIP) count++;
  }
  return sum;
}

/** In float64, no block of narrower elements can overflow. */
function scaled(sum: f64, at: usize, n: usize, step: usize): f64 {
  return SIZE < 8 || isFinite(sum) ? sum * SHRINK : plainSum(at, n, step, SHRINK);
}

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++, data += step) {
    if (SKIP) count = 0;
    const sum = pairwise(data, n);
    put(state, 0, lane, SKIP ? count : <f64>n);
    put(state, 1, lane, sum);
    put(state, 2, lane, scaled(sum, data, n, SIZE));
  }
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  const end = state + lanes * 8;
  memory.fill(state, 0, lanes * 8 + 8);
  memory.fill(state + COLUMN, 0, lanes * 8 + 8);
  for (let row: usize = 0; row < n; ) {
    let at = data + row * step;
    if (row + PAIRS <= n) {
      for (let to = state; to < end; to += 16, at += 2 * SIZE) {
        const a = pair(at);
        const b = pair(at + step);
        const c = pair(at + 2 * step);
        const d = pair(at + 3 * step);
        v128.store(
          to,
          f64x2.add(v128.load(to, COLUMN), withRest(sumOfFour(a, b, c, d), at, step)),
          COLUMN,
        );
        if (SKIP) v128.store(to, i64x2.add(v128.load(to), tallyOfFour(a, b, c, d)));
      }
      row += PAIRS;
    } else {
      for (let to = state; to < end; to += 16, at += 2 * SIZE) {
        const a = pair(at);
        v128.store(to, f64x2.add(v128.load(to, COLUMN), kept(a)), COLUMN);
        if (SKIP) v128.store(to, i64x2.add(v128.load(to), present(a)));
      }
      row++;
    }
  }
  let probe = zero();
  for (let to = state; to < end; to += 16) {
    const sums = v128.load(to, COLUMN);
    v128.store(to, SKIP ? counts(v128.load(to)) : f64x2.splat(<f64>n));
    v128.store(to, f64x2.mul(sums, f64x2.splat(SHRINK)), 2 * COLUMN);
    probe = v128.or(probe, f64x2.sub(sums, sums));
  }
  for (let lane: usize = 0; SIZE === 8 && lane < lanes && v128.any_true(probe); lane++) {
    put(state, 2, lane, scaled(get(state, 1, lane), data + lane * SIZE, n, step));
  }
}
