// @binaries sum: narrow
// The sum of 8- and 16-bit integers. Fields as in sum.ts.
//
// Two neighbours make a word of twice their width. The loops add up whole words, wrapping round,
// and apart from them the upper halves; the sum of the lower halves is the difference. That is three
// instructions for 16 bytes.

import { COLUMN, SHRINK } from '../state';
import { T } from '../variant';
import { element, SIZE, vector, zero } from '../vector';

const BITS: i32 = 8 * <i32>sizeof<T>();
/** What `words` adds to an element, to make it unsigned. */
const BIAS: i32 = isSigned<T>() ? 1 << (BITS - 1) : 0;

/** Sixteen bytes of words. Flipping the top bit of a signed element adds the bias. */
function words(at: usize): v128 {
  return isSigned<T>() ? v128.xor(vector(at), v128.splat<T>(<T>BIAS)) : vector(at);
}

/** One word of sums. */
function word(at: usize): i32 {
  return BITS === 8 ? <i32>load<u16>(at) : load<i32>(at);
}

/** The sums of words, wrapping round. */
function add(a: v128, b: v128): v128 {
  return BITS === 8 ? i16x8.add(a, b) : i32x4.add(a, b);
}

/** The upper element of each word. */
function upper(values: v128): v128 {
  return BITS === 8 ? i16x8.shr_u(values, 8) : i32x4.shr_u(values, 16);
}

/** The sums of the lower elements, from those of the whole words and of the upper elements. */
function lowers(wholes: v128, uppers: v128): v128 {
  return BITS === 8
    ? i16x8.sub(wholes, i16x8.shl(uppers, 8))
    : i32x4.sub(wholes, i32x4.shl(uppers, 16));
}

/** Four 32-bit sums with the same total as the words. */
function quarters(sums: v128): v128 {
  return BITS === 8 ? i32x4.extadd_pairwise_i16x8_u(sums) : sums;
}

function report(to: usize, n: usize, sum: f64): void {
  store<f64>(to, <f64>n);
  store<f64>(to, sum, COLUMN);
  store<f64>(to, sum * SHRINK, 2 * COLUMN);
}

function addFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return add(add(a, b), add(c, d));
}

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let to = state; to < state + lanes * 8; to += 8, data += step) {
    const end = data + n * SIZE;
    let at = data;
    let sum: f64 = 0;
    while (at + 16 <= end) {
      // No more than 128 vectors at a time, so that two sums of bytes still fit 16 bits.
      const bytes = min<usize>((end - at) & ~15, 2048);
      const stop = at + bytes;
      let wholes = zero();
      let uppers = zero();
      for (; at + 64 <= stop; at += 64) {
        const a = words(at);
        const b = words(at + 16);
        const c = words(at + 32);
        const d = words(at + 48);
        wholes = add(wholes, addFour(a, b, c, d));
        uppers = add(uppers, addFour(upper(a), upper(b), upper(c), upper(d)));
      }
      for (; at < stop; at += 16) {
        const a = words(at);
        wholes = add(wholes, a);
        uppers = add(uppers, upper(a));
      }
      const sums = quarters(add(uppers, lowers(wholes, uppers)));
      sum += <f64>(
        (i32x4.extract_lane(sums, 0) +
          i32x4.extract_lane(sums, 1) +
          i32x4.extract_lane(sums, 2) +
          i32x4.extract_lane(sums, 3) -
          BIAS * <i32>(bytes / SIZE))
      );
    }
    let rest = 0;
    for (; at < end; at += SIZE) rest += <i32>element(at);
    report(to, n, sum + <f64>rest);
  }
}

/** Adds up to 256 rows to the sums in the state, by way of two working columns. */
function addRows(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  const sums = state + 3 * COLUMN;
  const end = sums + lanes * SIZE;
  for (let to = sums, first = data; to < end; to += 16, first += 16) {
    let wholes = zero();
    let uppers = zero();
    for (let row = n % 8, at = first; row > 0; row--, at += step) {
      const a = words(at);
      wholes = add(wholes, a);
      uppers = add(uppers, upper(a));
    }
    v128.store(to, wholes);
    v128.store(to, uppers, COLUMN);
  }
  for (let row = n % 8; row < n; row += 8) {
    for (let to = sums, first = data + row * step; to < end; to += 16, first += 16) {
      let wholes = v128.load(to);
      let uppers = v128.load(to, COLUMN);
      for (let left = 2, at = first; left; left--, at += 4 * step) {
        const a = words(at);
        const b = words(at + step);
        const c = words(at + 2 * step);
        const d = words(at + 3 * step);
        wholes = add(wholes, addFour(a, b, c, d));
        uppers = add(uppers, addFour(upper(a), upper(b), upper(c), upper(d)));
      }
      v128.store(to, wholes);
      v128.store(to, uppers, COLUMN);
    }
  }
  for (let to = sums; to < end; to += 16)
    v128.store(to, lowers(v128.load(to), v128.load(to, COLUMN)));
  for (let at = sums, to = state; at < end; at += 2 * SIZE, to += 16) {
    const both = i32x4(word(at), word(at + COLUMN), 0, 0);
    v128.store(to, f64x2.add(v128.load(to, COLUMN), f64x2.convert_low_i32x4_s(both)), COLUMN);
  }
}

/** It takes any number of rows: whole numbers need no pairwise order. */
export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  memory.fill(state + COLUMN, 0, lanes * 8 + 8);
  for (let row: usize = 0; row < n; row += 256)
    addRows(data + row * step, lanes, min<usize>(n - row, 256), step, state);
  for (let to = state; to < state + lanes * 8; to += 8)
    report(to, n, load<f64>(to, COLUMN) - <f64>BIAS * <f64>n);
}
