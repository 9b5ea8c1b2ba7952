// Loads and comparisons over the element type. Scratch always follows the data, so a load may
// overhang the end of a block: that is how most kernels do without a scalar tail.
import { BOOL, SKIP, T } from './variant';

export const SIZE: usize = sizeof<T>();

export function zero(): v128 {
  return i32x4.splat(0);
}

export function total(values: v128): f64 {
  return f64x2.extract_lane(values, 0) + f64x2.extract_lane(values, 1);
}

/** The two counts of a sum of tallies, as float64. */
export function counts(tallies: v128): v128 {
  return f64x2.convert_low_i32x4_s(i32x4.neg(v128.shuffle<i32>(tallies, tallies, 0, 2, 0, 2)));
}

export function element(at: usize): T {
  return BOOL ? <T>(load<T>(at) !== 0) : load<T>(at);
}

function normal(values: v128): v128 {
  return BOOL ? i8x16.min_u(values, i8x16.splat(1)) : values;
}

/** Sixteen bytes of elements. */
export function vector(at: usize): v128 {
  return normal(v128.load(at));
}

/** Eight bytes of 8- or 16-bit integers, each at twice its width. */
function extended(at: usize): v128 {
  if (BOOL) return i16x8.extend_low_i8x16_u(normal(v128.load64_zero(at)));
  return v128.load_ext<T>(at);
}

/** Two elements as float64. */
export function pair(at: usize): v128 {
  if (isFloat<T>())
    return SIZE === 8 ? v128.load(at) : f64x2.promote_low_f32x4(v128.load64_zero(at));
  if (SIZE === 1) return f64x2.convert_low_i32x4_s(i32x4.extend_low_i16x8_s(extended(at)));
  if (SIZE === 2) return f64x2.convert_low_i32x4_s(extended(at));
  const whole = v128.load64_zero(at);
  return isSigned<T>() ? f64x2.convert_low_i32x4_s(whole) : f64x2.convert_low_i32x4_u(whole);
}

/** Two float64 values, `apart` bytes from each other. */
export function halves(at: usize, apart: usize): v128 {
  return v128.load64_lane(at + apart, v128.load64_zero(at), 1);
}

/** All ones, which as an integer is -1, for each of a pair that takes part. */
export function present(values: v128): v128 {
  return SKIP ? f64x2.eq(values, values) : i32x4.splat(-1);
}

/** How many of four pairs, `step` apart, take part. Negative: it adds up the masks. */
export function tally(at: usize, step: usize): v128 {
  return i64x2.add(
    i64x2.add(present(pair(at)), present(pair(at + step))),
    i64x2.add(present(pair(at + 2 * step)), present(pair(at + 3 * step))),
  );
}
