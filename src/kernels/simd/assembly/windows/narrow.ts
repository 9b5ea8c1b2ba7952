// @binaries castResults: float64
// Turns float64 results into those of another dtype, where they lie. Both go on to the end of a pair.
import { halves } from '../vector';

/** 1.5 * 2^52. Added to a whole number below 2^51, it leaves that number in the low bits. */
const SHIFT: f64 = 6755399441055744;

export function toFloat32(at: usize, n: usize): void {
  for (let to = at, end = at + n * 8; at < end; at += 16, to += 8)
    v128.store64_lane(to, f32x4.demote_f64x2_zero(v128.load(at)), 0);
}

/** To integers of `size` bytes. Returns false, and changes nothing, unless all are whole and in the range. */
export function toIntegers(at: usize, n: usize, size: usize, lowest: f64, highest: f64): bool {
  const last = at + (n - 1) * 8;
  const shifts = f64x2.splat(SHIFT);
  const lows = f64x2.splat(lowest);
  const highs = f64x2.splat(highest);
  let fits = i64x2.splat(-1);
  for (let from = at; from <= last; from += 16) {
    const values = from < last ? v128.load(from) : halves(from, 0);
    const rounded = f64x2.sub(f64x2.add(values, shifts), shifts);
    fits = v128.and(fits, f64x2.eq(values, f64x2.pmin(f64x2.pmax(rounded, lows), highs)));
  }
  if (!i64x2.all_true(fits)) return false;
  // Each store is of a whole vector, whose excess the next one covers. None passes what has been read.
  let order = i8x16.splat(0);
  if (size === 1) order = i8x16(0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  if (size === 2) order = i8x16(0, 1, 8, 9, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  if (size === 4) order = i8x16(0, 1, 2, 3, 8, 9, 10, 11, 0, 0, 0, 0, 0, 0, 0, 0);
  if (size === 8) order = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let to = at; at <= last; at += 16, to += 2 * size)
    v128.store(to, i8x16.swizzle(i64x2.sub(f64x2.add(v128.load(at), shifts), shifts), order));
  return true;
}
