// @binaries wideSum: int64 uint64
// @binaries wideSum: int64 uint64 WORDS=true
// @binaries wideSquares: int64 uint64 STATISTIC=1
// @binaries wideSquares: int64 uint64 STATISTIC=1 WORDS=true
// Exact sums, and sums of squares, in digits of 32 bits. See kernels/folds/wide/sums.ts.

import { put } from '../../state';
import { STATISTIC, T, WORDS } from '../../variant';
import { zero } from '../../vector';
import { addRows, addToField, clear, sumLane } from '../sweep';
import { integers, kept, lowWords, present, toFloats } from './load';

const SQUARES: bool = STATISTIC === 1;
const FIELDS: usize = SQUARES ? 9 : 4;

function uppers(values: v128): v128 {
  return i64x2.shr_u(values, 32);
}

/** Words are digits as they are. */
function addWords(
  x: usize,
  y: usize,
  pairs: usize,
  step: usize,
  otherStep: usize,
  to: usize,
): void {
  let count = zero();
  let lows = zero();
  let highs = zero();
  for (; pairs > 0; pairs--, x += step, y += otherStep) {
    count = f64x2.add(count, kept(f64x2.splat(1), x));
    lows = f64x2.add(lows, kept(v128.load(x), x));
    highs = f64x2.add(highs, kept(v128.load(y), x));
  }
  addToField(to, 0, count);
  addToField(to, 1, lows);
  addToField(to, 2, highs);
}

class Digits {
  add(x: usize, y: usize, pairs: usize, step: usize, otherStep: usize, to: usize): void {
    if (WORDS && !SQUARES) {
      addWords(x, y, pairs, step, otherStep, to);
      return;
    }
    // A signed value is summed 2^63 higher, since only an unsigned shift is one instruction.
    const bias = i64x2.splat(isSigned<T>() ? i64.MIN_VALUE : 0);
    const excess = i64x2.splat(isSigned<T>() ? (<i64>pairs) << 31 : 0);
    let count = WORDS ? zero() : i64x2.splat(<i64>pairs);
    let wrapped = zero();
    let highs = zero();
    let first = zero();
    let second = zero();
    let third = zero();
    let fourth = zero();
    for (; pairs > 0; pairs--, x += step, y += otherStep) {
      const values = kept(integers(x, y), x);
      if (WORDS) count = i64x2.sub(count, present(x));
      wrapped = i64x2.add(wrapped, values);
      highs = i64x2.add(highs, uppers(isSigned<T>() ? v128.xor(values, bias) : values));
      if (!SQUARES) continue;
      const sizes = isSigned<T>() ? i64x2.abs(values) : values;
      const low = v128.shuffle<i32>(sizes, sizes, 0, 2, 0, 2);
      const high = v128.shuffle<i32>(sizes, sizes, 1, 3, 1, 3);
      const least = i64x2.extmul_low_i32x4_u(low, low);
      const cross = i64x2.extmul_low_i32x4_u(low, high);
      const most = i64x2.extmul_low_i32x4_u(high, high);
      first = i64x2.add(first, lowWords(least));
      second = i64x2.add(second, i64x2.add(uppers(least), i64x2.shl(lowWords(cross), 1)));
      third = i64x2.add(third, i64x2.add(lowWords(most), i64x2.shl(uppers(cross), 1)));
      fourth = i64x2.add(fourth, uppers(most));
    }
    highs = i64x2.sub(highs, excess);
    addToField(to, 0, toFloats(count));
    // The sum of the low words is what the high ones leave of the sum that has wrapped round.
    addToField(to, 1, toFloats(i64x2.sub(wrapped, i64x2.shl(highs, 32))));
    addToField(to, 2, toFloats(highs));
    if (!SQUARES) return;
    addToField(to, 4, toFloats(first));
    addToField(to, 5, toFloats(second));
    addToField(to, 6, toFloats(third));
    addToField(to, 7, toFloats(fourth));
  }
}

/** Lanes shorter than this are summed in registers, an integer at a time. */
const SHORT: usize = 24;

function sumShortLane(x: usize, n: usize, to: usize): void {
  let wrapped: T = 0;
  let highs: T = 0;
  for (const end = x + 8 * n; x < end; x += 8) {
    wrapped += load<T>(x);
    highs += load<T>(x) >> 32;
  }
  put(to, 0, 0, <f64>n);
  put(to, 1, 0, <f64>(<i64>(wrapped - (highs << 32))));
  put(to, 2, 0, <f64>(<i64>highs));
  put(to, 3, 0, 0);
}

export function along(
  x: usize,
  lanes: usize,
  n: usize,
  step: usize,
  state: usize,
  _gap: usize,
  y: usize,
  otherStep: usize,
): void {
  for (; lanes > 0; lanes--, x += step, y += otherStep, state += 8) {
    if (!SQUARES && !WORDS && n < SHORT) inline.always(sumShortLane(x, n, state));
    else sumLane<Digits>(x, y, n, state, 0, FIELDS);
  }
}

export function across(
  x: usize,
  lanes: usize,
  n: usize,
  step: usize,
  state: usize,
  _gap: usize,
  y: usize,
  otherStep: usize,
): void {
  clear(state, lanes, 0, FIELDS);
  addRows<Digits>(x, y, lanes, n, step, otherStep, state);
}
