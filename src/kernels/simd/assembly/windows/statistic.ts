// What the kernels of windows share: the values of `STATISTIC`, and how values join.
import { MAX, STATISTIC } from '../variant';

export const SUM = 0;
export const EXTREME = 1;
export const SPREAD = 2;
export const COVARIANCE = 3;

/** The statistic of no values. */
export function none(): v128 {
  return f64x2.splat(STATISTIC === EXTREME ? (MAX ? -Infinity : Infinity) : 0);
}

/** The larger or the smaller of two numbers, with zeros as in `Math.max` and `Math.min`. */
export function extreme(a: v128, b: v128): v128 {
  // Both ways round they differ only for zeros, where the sign bits decide.
  if (MAX) return v128.and(f64x2.pmax(a, b), f64x2.pmax(b, a));
  return v128.or(f64x2.pmin(a, b), f64x2.pmin(b, a));
}

/** The fewest values that give a result. */
export function leastCountOf(minCount: i32, correction: f64): v128 {
  const fewest = STATISTIC >= SPREAD ? floor(correction) + 1 : STATISTIC === EXTREME ? 1.0 : 0.0;
  return f64x2.splat(max(fewest, <f64>minCount));
}

/** The results, with NaN, which is a float with all its bits set, where `count` is not at least `least`. */
export function unlessShort(results: v128, count: v128, least: v128): v128 {
  return v128.or(results, v128.not(f64x2.le(least, count)));
}
