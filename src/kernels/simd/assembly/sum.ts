// Fields: count, sum, scaled. See ../../sum.ts.
//
// Floats are added as float64, and 8- and 16-bit integers at twice their width.
import { COLUMN, get, put, SHRINK } from './state';
import { SKIP, T } from './variant';
import { counts, element, extended, pair, present, SIZE, total, zero } from './vector';

/** The bytes of elements that make a vector of terms. */
const BYTES: usize = SIZE === 8 ? 16 : 8;

/**
 * Adding loads to each other first leaves few additions waiting on the accumulator. Skipping NaN
 * is enough work to hide that wait with half as many.
 */
const GROUP: usize = SKIP ? 4 : 8;

function terms(at: usize): v128 {
  return isFloat<T>() ? pair(at) : extended(at);
}

function add(a: v128, b: v128): v128 {
  if (isFloat<T>()) return f64x2.add(a, b);
  return SIZE === 1 ? i16x8.add(a, b) : i32x4.add(a, b);
}

function kept(values: v128): v128 {
  return SKIP ? v128.and(values, present(values)) : values;
}

function sumOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return add(add(kept(a), kept(b)), add(kept(c), kept(d)));
}

function tallyOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return i64x2.add(i64x2.add(present(a), present(b)), i64x2.add(present(c), present(d)));
}

/** Adds the second four of a group of eight to the sum of the first. */
function withRest(sum: v128, at: usize, step: usize): v128 {
  if (GROUP === 4) return sum;
  at += 4 * step;
  return add(
    sum,
    sumOfFour(terms(at), terms(at + step), terms(at + 2 * step), terms(at + 3 * step)),
  );
}

/** Along a lane, integers are accumulated in 32 bits, which no block overflows. */
function accumulate(sums: v128, more: v128): v128 {
  if (SIZE > 1) return add(sums, more);
  return i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(more));
}

function totalOf(sums: v128): f64 {
  if (isFloat<T>()) return total(sums);
  const upper = v128.shuffle<i64>(sums, sums, 1, 1);
  return total(f64x2.add(f64x2.convert_low_i32x4_s(sums), f64x2.convert_low_i32x4_s(upper)));
}

/** The sum of `bytes` of elements. With SKIP, it adds their number to the float64 at `count`. */
function pairwise(at: usize, bytes: usize, count: usize): f64 {
  if (isFloat<T>() && bytes > 64 * GROUP * BYTES) {
    const half = (bytes >> 8) << 7;
    return pairwise(at, half, count) + pairwise(at + half, bytes - half, count);
  }
  let sum = zero();
  let tallies = zero();
  for (; bytes >= GROUP * BYTES; bytes -= GROUP * BYTES, at += GROUP * BYTES) {
    const a = terms(at);
    const b = terms(at + BYTES);
    const c = terms(at + 2 * BYTES);
    const d = terms(at + 3 * BYTES);
    sum = accumulate(sum, withRest(sumOfFour(a, b, c, d), at, BYTES));
    if (SKIP) tallies = i64x2.add(tallies, tallyOfFour(a, b, c, d));
  }
  let rest: f64 = 0;
  let number = total(counts(tallies));
  for (; bytes > 0; bytes -= SIZE, at += SIZE) {
    const value = <f64>element(at);
    if (SKIP && isNaN(value)) continue;
    rest += value;
    number++;
  }
  if (SKIP) store<f64>(count, load<f64>(count) + number);
  return totalOf(sum) + rest;
}

/** Fills in the other fields from the sums. One that is not finite is scaled term by term, up to a NaN. */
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
    if (isFinite(get(state, 1, 0))) continue;
    let scaled: f64 = 0;
    for (let i: usize = 0; i < n && !isNaN(scaled); i++) {
      const value = load<f64>(data + i * step);
      if (!(SKIP && isNaN(value))) scaled += value * SHRINK;
    }
    put(state, 2, 0, scaled);
  }
}

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let to = state, at = data; to < state + lanes * 8; to += 8, at += step) {
    if (SKIP) store<f64>(to, 0);
    store<f64>(to, pairwise(at, n * SIZE, to), COLUMN);
  }
  complete(data, lanes, n, step, SIZE, state);
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  const end = state + lanes * SIZE * (16 / BYTES);
  memory.fill(state, 0, end - state + 8);
  memory.fill(state + COLUMN, 0, end - state + 8);
  for (let row: usize = 0; row < n; ) {
    let at = data + row * step;
    if (row + GROUP <= n) {
      for (let to = state; to < end; to += 16, at += BYTES) {
        const a = terms(at);
        const b = terms(at + step);
        const c = terms(at + 2 * step);
        const d = terms(at + 3 * step);
        v128.store(
          to,
          add(v128.load(to, COLUMN), withRest(sumOfFour(a, b, c, d), at, step)),
          COLUMN,
        );
        if (SKIP) v128.store(to, i64x2.add(v128.load(to), tallyOfFour(a, b, c, d)));
      }
      row += GROUP;
    } else {
      for (let to = state; to < end; to += 16, at += BYTES) {
        const a = terms(at);
        v128.store(to, add(v128.load(to, COLUMN), kept(a)), COLUMN);
        if (SKIP) v128.store(to, i64x2.add(v128.load(to), present(a)));
      }
      row++;
    }
  }
  for (let to = state; SKIP && to < end; to += 16) v128.store(to, counts(v128.load(to)));
  // Integers are widened where they lie, so from the end.
  for (let lane = lanes; !isFloat<T>() && lane-- > 0; ) {
    const at = state + lane * SIZE * 2;
    const sum =
      SIZE === 2
        ? load<i32>(at, COLUMN)
        : isSigned<T>()
          ? <i32>load<i16>(at, COLUMN)
          : <i32>load<u16>(at, COLUMN);
    store<f64>(state + lane * 8, <f64>sum, COLUMN);
  }
  complete(data, lanes, n, SIZE, step, state);
}
