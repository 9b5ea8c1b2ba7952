// Loads pairs of 64-bit integers. They lie as they are at `x`. Or, with WORDS, their low words lie
// there as float64, with NaN for any that is left out, and their high words at `y`.

import { T, WORDS } from '../../variant';

/** Adding this to a whole float64 below 2^51 leaves it in the low bits. */
const ROUNDER: f64 = 6755399441055744;

function toIntegers(floats: v128): v128 {
  return i64x2.sub(f64x2.add(floats, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER));
}

/** For integers below 2^51. */
export function toFloats(integers: v128): v128 {
  return f64x2.sub(i64x2.add(integers, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER));
}

export function lowWords(values: v128): v128 {
  return v128.and(values, i64x2.splat(0xffffffff));
}

/** All ones for each that takes part. */
export function present(x: usize): v128 {
  return WORDS ? f64x2.eq(v128.load(x), v128.load(x)) : i32x4.splat(-1);
}

/** The values, with zeros for those that are left out. */
export function kept(values: v128, x: usize): v128 {
  return WORDS ? v128.and(values, present(x)) : values;
}

/** Anything at all for one that is left out. */
export function integers(x: usize, y: usize): v128 {
  if (!WORDS) return v128.load(x);
  return i64x2.add(i64x2.shl(toIntegers(v128.load(y)), 32), toIntegers(v128.load(x)));
}

export function integer(x: usize, y: usize): T {
  return WORDS ? <T>i64x2.extract_lane(integers(x, y), 0) : load<T>(x);
}

export function isPresent(x: usize): bool {
  return !WORDS || !isNaN(load<f64>(x));
}
