// All that a template knows of its variant. A template is compiled once, with a hole for each call
// of these, which ../spelling.ts fills with their instructions: see scripts/simd/template.js.
//
// So this file exports only functions, of which a template may call ten. Each has to be one expression,
// of at most 40 bytes, that reads its parameters first, once and in order. It may leave the last ones
// unread. The engine folds constants, and drops the branches that they rule out.
import { SKIP, SPACED, T } from './variant';
import * as vector from './vector';

const BITS: i32 = 8 * <i32>sizeof<T>();

/** The bytes in an element. */
export function size(): usize {
  return vector.SIZE;
}

/** Whether NaN is left out. */
export function skips(): bool {
  return SKIP;
}

/** The bytes from one element to the next. Only the SPACED variant heeds what it is given. */
export function gapOf(given: usize): usize {
  return SPACED ? given : vector.SIZE;
}

export function element(at: usize): f64 {
  return <f64>vector.element(at);
}

/** Two neighbours as float64. */
export function pair(at: usize): v128 {
  return vector.pair(at);
}

/** An element and the next as float64. */
export function both(at: usize, next: usize): v128 {
  return SPACED ? v128.load64_lane(at, v128.load64_splat(next), 0) : vector.pair(at);
}

// The rest is for 8- and 16-bit integers. Two neighbours make a word of twice their width.

export function integer(at: usize): i32 {
  return <i32>vector.element(at);
}

/** What `words` adds to an element, to make it unsigned. */
export function bias(): i32 {
  return isSigned<T>() ? 1 << (BITS - 1) : 0;
}

/** Sixteen bytes of words. Flipping the top bit of a signed element adds the bias. */
export function words(at: usize): v128 {
  return isSigned<T>() ? v128.xor(vector.vector(at), v128.splat<T>(<T>bias())) : vector.vector(at);
}

/** One word of sums. */
export function word(at: usize): i32 {
  return BITS === 8 ? <i32>load<u16>(at) : load<i32>(at);
}

/** The sums of words, wrapping round. */
export function add(a: v128, b: v128): v128 {
  return BITS === 8 ? i16x8.add(a, b) : i32x4.add(a, b);
}

/** The upper element of each word. */
export function upper(values: v128): v128 {
  return BITS === 8 ? i16x8.shr_u(values, 8) : i32x4.shr_u(values, 16);
}

/** The sums of the lower elements, from those of the whole words and of the upper elements. */
export function lowers(wholes: v128, uppers: v128): v128 {
  return BITS === 8
    ? i16x8.sub(wholes, i16x8.shl(uppers, 8))
    : i32x4.sub(wholes, i32x4.shl(uppers, 16));
}

/** Four 32-bit sums with the same total as the words. */
export function quarters(sums: v128): v128 {
  return BITS === 8 ? i32x4.extadd_pairwise_i16x8_u(sums) : sums;
}
