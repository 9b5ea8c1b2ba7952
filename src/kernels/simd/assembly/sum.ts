// Fields: count, sum, scaled. See ../../sum.ts.
import { COLUMN, get, put, SHRINK } from './state';
import { SKIP, T } from './variant';
import { counts, pair, present, SIZE, tally, total, zero } from './vector';

/** How many elements `pairwise` has left out. */
let skipped: f64 = 0;

function term(at: usize): v128 {
  return SKIP ? v128.and(pair(at), present(pair(at))) : pair(at);
}

function four(at: usize, step: usize): v128 {
  return f64x2.add(
    f64x2.add(term(at), term(at + step)),
    f64x2.add(term(at + 2 * step), term(at + 3 * step)),
  );
}

/** Adding loads to each other first leaves one addition in eight waiting on the accumulator. */
function eight(at: usize, step: usize): v128 {
  return f64x2.add(four(at, step), four(at + 4 * step, step));
}

function tallyEight(at: usize, step: usize): v128 {
  return i64x2.add(tally(at, step), tally(at + 4 * step, step));
}

function leaf(at: usize, n: usize): f64 {
  const end = at + n * SIZE;
  let sum = zero();
  let tallies = zero();
  for (; at + 16 * SIZE <= end; at += 16 * SIZE) {
    sum = f64x2.add(sum, eight(at, 2 * SIZE));
    if (SKIP) tallies = i64x2.add(tallies, tallyEight(at, 2 * SIZE));
  }
  for (; at + 2 * SIZE <= end; at += 2 * SIZE) {
    sum = f64x2.add(sum, term(at));
    if (SKIP) tallies = i64x2.add(tallies, present(pair(at)));
  }
  if (at < end) {
    sum = f64x2.add(sum, f64x2.replace_lane(term(at), 1, 0));
    if (SKIP) tallies = i64x2.add(tallies, i64x2.replace_lane(present(pair(at)), 1, 0));
  }
  if (SKIP) skipped += <f64>n - total(counts(tallies));
  return total(sum);
}

function pairwise(at: usize, n: usize): f64 {
  if (n <= 1024) return leaf(at, n);
  const half = (n >> 5) << 4;
  return pairwise(at, half) + pairwise(at + half * SIZE, n - half);
}

/** The scaled sum of a lane whose plain sum is not finite. It stops at the first NaN. */
function rescue(at: usize, n: usize, step: usize): f64 {
  let sum: f64 = 0;
  for (; n > 0 && !isNaN(sum); n--, at += step) sum += f64x2.extract_lane(term(at), 0) * SHRINK;
  return sum;
}

function scale(sum: f64, at: usize, n: usize, step: usize): f64 {
  // In float64, no block of narrower elements can overflow.
  return sizeof<T>() < 8 || isFinite(sum) ? sum * SHRINK : rescue(at, n, step);
}

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++, data += step) {
    if (SKIP) skipped = 0;
    const sum = n <= 1024 ? inline.always(leaf(data, n)) : pairwise(data, n);
    put(state, 0, lane, SKIP ? <f64>n - skipped : <f64>n);
    put(state, 1, lane, sum);
    put(state, 2, lane, scale(sum, data, n, SIZE));
  }
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  const end = state + lanes * 8;
  memory.fill(state, 0, lanes * 8 + 8);
  memory.fill(state + COLUMN, 0, lanes * 8 + 8);
  for (let row: usize = 0; row < n; ) {
    let at = data + row * step;
    if (row + 8 <= n) {
      for (let to = state; to < end; to += 16, at += 2 * SIZE) {
        v128.store(to, f64x2.add(v128.load(to, COLUMN), eight(at, step)), COLUMN);
        if (SKIP) v128.store(to, i64x2.add(v128.load(to), tallyEight(at, step)));
      }
      row += 8;
    } else {
      for (let to = state; to < end; to += 16, at += 2 * SIZE) {
        v128.store(to, f64x2.add(v128.load(to, COLUMN), term(at)), COLUMN);
        if (SKIP) v128.store(to, i64x2.add(v128.load(to), present(pair(at))));
      }
      row++;
    }
  }
  for (let to = state; to < end; to += 16) {
    v128.store(to, SKIP ? counts(v128.load(to)) : f64x2.splat(<f64>n));
  }
  for (let lane: usize = 0; lane < lanes; lane++) {
    put(state, 2, lane, scale(get(state, 1, lane), data + lane * SIZE, n, step));
  }
}
