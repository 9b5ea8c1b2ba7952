// @binaries blank: float64
/**
 * Puts NaN in place of each of `n` float64 values whose float64 mask is 0. Returns whether a value
 * that stays was NaN already, since it can no longer be told from the others.
 */
export function blank(values: usize, mask: usize, n: usize): bool {
  let wasNaN = i32x4.splat(0);
  store<f64>(mask + n * 8, 0);
  for (let at: usize = 0; at < n * 8; at += 16) {
    const value = v128.load(values + at);
    const hidden = f64x2.eq(v128.load(mask + at), f64x2.splat(0));
    wasNaN = v128.or(wasNaN, v128.andnot(f64x2.ne(value, value), hidden));
    v128.store(values + at, v128.or(value, hidden));
  }
  return v128.any_true(wasNaN);
}
