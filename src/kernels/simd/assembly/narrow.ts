// @binaries narrow: float64
// Packs a column of float64 results into another dtype, in place, on to the end of a pair. Those that
// return false have met a value that the dtype does not hold as it is, and changed nothing.
import { halves } from './vector';

export function float32(at: usize, n: usize): bool {
  for (let to = at, end = at + n * 8; at < end; at += 16, to += 8)
    v128.store64_lane(to, f32x4.demote_f64x2_zero(v128.load(at)), 0);
  return true;
}

/** 1.5 * 2^52. Added to a whole number below 2^51, it leaves that number in the low bits. */
const SHIFT: f64 = 6755399441055744;

function integersAt(at: usize): v128 {
  return i64x2.sub(f64x2.add(v128.load(at), f64x2.splat(SHIFT)), f64x2.splat(SHIFT));
}

/** Whether all are whole numbers from `lowest` to `highest`, which are within 2^51 of 0. */
function fits(at: usize, n: usize, lowest: f64, highest: f64): bool {
  const shifts = f64x2.splat(SHIFT);
  const lows = f64x2.splat(lowest);
  const highs = f64x2.splat(highest);
  let all = i64x2.splat(-1);
  for (const last = at + (n - 1) * 8; at <= last; at += 16) {
    const values = at < last ? v128.load(at) : halves(at, 0);
    const rounded = f64x2.sub(f64x2.add(values, shifts), shifts);
    all = v128.and(all, f64x2.eq(values, f64x2.pmin(f64x2.pmax(rounded, lows), highs)));
  }
  return i64x2.all_true(all);
}

/** To integers of `size` bytes. */
export function integers(at: usize, n: usize, size: usize, lowest: f64, highest: f64): bool {
  if (!fits(at, n, lowest, highest)) return false;
  // Each store is of a whole vector, whose excess the next one covers. None passes what has been read.
  let order = i8x16.splat(0);
  if (size === 1) order = i8x16(0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  if (size === 2) order = i8x16(0, 1, 8, 9, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  if (size === 4) order = i8x16(0, 1, 2, 3, 8, 9, 10, 11, 0, 0, 0, 0, 0, 0, 0, 0);
  if (size === 8) order = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let to = at, end = at + n * 8; at < end; at += 16, to += 2 * size)
    v128.store(to, i8x16.swizzle(integersAt(at), order));
  return true;
}
