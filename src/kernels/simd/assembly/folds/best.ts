// The largest or smallest of a run, for extreme.ts and position.ts.
//
// `f64x2.max` is four times slower than `pmax`, which passes over a NaN in its second operand and
// takes the two zeros as equal. So the loop uses `pmax`, with a product by zero on the side as a
// probe for NaN, and the callers settle NaN and zeros afterwards.

import { findFirst, NAN } from '../find';
import { MAX, SKIP, T } from '../variant';
import { element, SIZE, vector, zero } from '../vector';

export const PROBES: bool = isFloat<T>() && !SKIP;

/** NaN where the runs since the last `firstNaN` held a NaN, or an infinity. */
let probe: v128 = i32x4(0, 0, 0, 0);

/** The value that every other beats. */
export function worst(): T {
  if (isFloat<T>()) return <T>(MAX ? -Infinity : Infinity);
  const lowest = isSigned<T>() ? <T>((<i32>1) << (8 * <i32>SIZE - 1)) : <T>0;
  return MAX ? lowest : <T>~(<i32>lowest);
}

export function better(best: v128, values: v128): v128 {
  if (isFloat<T>()) return MAX ? v128.pmax<T>(best, values) : v128.pmin<T>(best, values);
  return MAX ? v128.max<T>(best, values) : v128.min<T>(best, values);
}

/** Zeros, or NaN where one of the four is not finite. Products run on other ports than comparisons. */
export function probeOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.mul<T>(v128.mul<T>(v128.mul<T>(v128.mul<T>(zero(), a), b), c), d);
}

function bestLane(values: v128): T {
  values = better(values, v128.shuffle<i64>(values, values, 1, 0));
  if (SIZE < 8) values = better(values, i64x2.shr_u(values, 32));
  if (SIZE < 4) values = better(values, i64x2.shr_u(values, 16));
  if (SIZE < 2) values = better(values, i64x2.shr_u(values, 8));
  return v128.extract_lane<T>(values, 0);
}

/**
 * The best of four vectors `apart` bytes from each other, at every `advance` bytes up to `end`. Four
 * accumulators hide the latency of a comparison.
 */
function bestOfFours(at: usize, end: usize, advance: usize, apart: usize): v128 {
  let first = v128.splat<T>(worst());
  let second = first;
  let third = first;
  let fourth = first;
  let seen = probe;
  for (; at < end; at += advance) {
    const a = vector(at);
    const b = vector(at + apart);
    const c = vector(at + 2 * apart);
    const d = vector(at + 3 * apart);
    if (PROBES) seen = v128.or(seen, probeOf(a, b, c, d));
    first = better(first, a);
    second = better(second, b);
    third = better(third, c);
    fourth = better(fourth, d);
  }
  if (PROBES) probe = seen;
  return better(better(first, second), better(third, fourth));
}

/** The best of `n` elements, NaN aside. With `spread`, it reads the four quarters side by side. */
export function bestOf(at: usize, n: usize, spread: bool = false): T {
  const end = at + n * SIZE;
  const whole = (n * SIZE) & ~63;
  let best = spread
    ? inline.always(bestOfFours(at, at + whole / 4, 16, whole / 4))
    : inline.always(bestOfFours(at, at + whole, 64, 16));
  // The last vector overlaps the one before it; a run shorter than a vector goes one by one.
  const short = n * SIZE < 16;
  for (at += whole; at < end; at += short ? SIZE : 16) {
    const values = short ? v128.splat<T>(element(at)) : vector(min(at, end - 16));
    if (PROBES) probe = v128.or(probe, v128.mul<T>(zero(), values));
    best = better(best, values);
  }
  return bestLane(best);
}

/** The index of the first NaN among elements that `bestOf` has just seen, or -1. */
export function firstNaN(at: usize, n: usize): i32 {
  if (!PROBES) return -1;
  const suspect = v128.any_true(v128.ne<T>(probe, probe));
  probe = zero();
  return suspect ? inline.always(findFirst(at, n, zero(), NAN)) : -1;
}

/** The first row of a column that is NaN (`nan` true) or is not, or -1. */
export function firstRow(at: usize, n: usize, step: usize, nan: bool): i32 {
  for (let row = 0; row < <i32>n; row++, at += step)
    if (isNaN<f64>(<f64>load<T>(at)) === nan) return row;
  return -1;
}

/** Fills working space with `worst()`. */
export function fillWorst(at: usize, end: usize): void {
  for (; at < end; at += 16) v128.store(at, v128.splat<T>(worst()));
}
