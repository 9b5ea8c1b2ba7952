// Finds an element in a contiguous run, 64 bytes a step. Call these through `inline.always`, so
// that `test` is a constant.

import { SKIP, T } from './variant';
import { SIZE, vector, zero } from './vector';

export const EQUAL = 0;
export const TRUTHY = 1;
export const FALSY = 2;
export const NAN = 3;
/** Tells the two zeros apart. */
export const IDENTICAL = 4;
/** For float64 alone. */
export const NAN_OR_MINUS_ZERO = 5;

/** All ones for each float that is neither 0 nor NaN. */
function truthy(values: v128): v128 {
  const sizes = v128.and(
    values,
    SIZE === 8 ? i64x2.splat(i64.MAX_VALUE) : i32x4.splat(i32.MAX_VALUE),
  );
  return v128.lt<T>(zero(), sizes);
}

/** All ones for each element that passes the test. */
export function matches(at: usize, needle: v128, test: i32): v128 {
  const values = vector(at);
  if (test === EQUAL) return v128.eq<T>(values, needle);
  if (test === NAN) return v128.ne<T>(values, values);
  if (test === NAN_OR_MINUS_ZERO)
    return v128.or(f64x2.ne(values, values), i64x2.eq(values, f64x2.splat(-0.0)));
  if (test === IDENTICAL) return SIZE === 8 ? i64x2.eq(values, needle) : i32x4.eq(values, needle);
  if (isFloat<T>() && !(SKIP && test === FALSY))
    return test === TRUTHY ? truthy(values) : v128.not(truthy(values));
  return test === TRUTHY ? v128.ne<T>(values, zero()) : v128.eq<T>(values, zero());
}

export function matchesOfFour(
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  needle: v128,
  test: i32,
): v128 {
  if (isFloat<T>() && !SKIP && test === FALSY) {
    const first = v128.and(truthy(vector(a)), truthy(vector(b)));
    return v128.not(v128.and(first, v128.and(truthy(vector(c)), truthy(vector(d)))));
  }
  return v128.or(
    v128.or(inline.always(matches(a, needle, test)), inline.always(matches(b, needle, test))),
    v128.or(inline.always(matches(c, needle, test)), inline.always(matches(d, needle, test))),
  );
}

/** A bit for each of 16 bytes that belongs to a match. */
function bits(at: usize, needle: v128, test: i32): u64 {
  return <u64>i8x16.bitmask(inline.always(matches(at, needle, test)));
}

function bitsOfLine(at: usize, needle: v128, test: i32): u64 {
  return inline.always(
    bits(at, needle, test) |
      (bits(at + 16, needle, test) << 16) |
      (bits(at + 32, needle, test) << 32) |
      (bits(at + 48, needle, test) << 48),
  );
}

function lineMatches(at: usize, needle: v128, test: i32): bool {
  return v128.any_true(inline.always(matchesOfFour(at, at + 16, at + 32, at + 48, needle, test)));
}

/** The index of the first match among `n` elements, or -1. */
export function findFirst(data: usize, n: usize, needle: v128, test: i32): i32 {
  for (let at = data, end = data + n * SIZE; at < end; at += 64) {
    if (inline.always(lineMatches(at, needle, test))) {
      const index = (at - data + <usize>ctz(inline.always(bitsOfLine(at, needle, test)))) / SIZE;
      return index < n ? <i32>index : -1;
    }
  }
  return -1;
}

/** The index of the last match among `n` elements, or -1. */
export function findLast(data: usize, n: usize, needle: v128, test: i32): i32 {
  let end = data + n * SIZE;
  while (end - data > 64 && !inline.always(lineMatches(end - 64, needle, test))) end -= 64;
  const bytes = min<usize>(end - data, 64);
  if (bytes === 0) return -1;
  const found = inline.always(bitsOfLine(end - bytes, needle, test)) << (64 - bytes);
  return found === 0 ? -1 : <i32>((end - 1 - <usize>clz(found) - data) / SIZE);
}
