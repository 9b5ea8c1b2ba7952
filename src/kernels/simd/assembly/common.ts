// Helpers that are the same in every variant, so that templates may use them too.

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
