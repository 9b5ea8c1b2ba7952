// What the kernels of windows share: the values of `STATISTIC`, and how values join.
import { MAX, STATISTIC } from '../variant';

export const SUM = 0;
export const EXTREME = 1;
export const SPREAD = 2;
export const COVARIANCE = 3;

/**
 * Rounding errors of equal terms add up, and cancellation magnifies them. So a sum of deviations, or
 * of their squares, is a base plus a run of at most this many terms.
 */
export const RUN: usize = 64;
/** A sum of squares about the mean is trusted if it is this share of that about the center: five bits lost. */
export const LEAST_SHARE: f64 = 0.03125;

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
