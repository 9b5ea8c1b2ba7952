// The sum of 8- and 16-bit integers. Fields as in sum.ts.
//
// Two neighbours make a word of twice their width. The loops add up whole words, wrapping round,
// and apart from them the upper halves; the sum of the lower halves is the difference. That is three
// instructions for 16 bytes. Signed elements are made unsigned by flipping their top bit.
import { COLUMN, get, put, SHRINK } from './state';
import { T } from './variant';
import { element, SIZE, vector, zero } from './vector';

const BITS: i32 = 8 * <i32>sizeof<T>();
const BIAS: i32 = isSigned<T>() ? 1 << (BITS - 1) : 0;

function words(at: usize): v128 {
  return isSigned<T>() ? v128.xor(vector(at), v128.splat<T>(<T>BIAS)) : vector(at);
}

function add(a: v128, b: v128): v128 {
  return SIZE === 1 ? i16x8.add(a, b) : i32x4.add(a, b);
}

function upper(values: v128): v128 {
  return SIZE === 1 ? i16x8.shr_u(values, 8) : i32x4.shr_u(values, 16);
}

function lowerSums(wholes: v128, uppers: v128): v128 {
  return SIZE === 1
    ? i16x8.sub(wholes, i16x8.shl(uppers, 8))
    : i32x4.sub(wholes, i32x4.shl(uppers, 16));
}

function report(state: usize, lane: usize, n: usize, sum: f64): void {
  put(state, 0, lane, <f64>n);
  put(state, 1, lane, sum);
  put(state, 2, lane, sum * SHRINK);
}

function wholesOfFour(at: usize, step: usize): v128 {
  return add(add(words(at), words(at + step)), add(words(at + 2 * step), words(at + 3 * step)));
}

function uppersOfFour(at: usize, step: usize): v128 {
  return add(
    add(upper(words(at)), upper(words(at + step))),
    add(upper(words(at + 2 * step)), upper(words(at + 3 * step))),
  );
}

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++, data += step) {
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
        wholes = add(wholes, wholesOfFour(at, 16));
        uppers = add(uppers, uppersOfFour(at, 16));
      }
      for (; at < stop; at += 16) {
        wholes = add(wholes, words(at));
        uppers = add(uppers, upper(words(at)));
      }
      let sums = add(uppers, lowerSums(wholes, uppers));
      if (SIZE === 1) sums = i32x4.extadd_pairwise_i16x8_u(sums);
      sums = i32x4.add(sums, v128.shuffle<i64>(sums, sums, 1, 0));
      sum += <f64>(
        (i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1) - BIAS * <i32>(bytes / SIZE))
      );
    }
    let rest = 0;
    for (; at < end; at += SIZE) rest += <i32>element(at);
    report(state, lane, n, sum + <f64>rest);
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
      wholes = add(wholes, words(at));
      uppers = add(uppers, upper(words(at)));
    }
    v128.store(to, wholes);
    v128.store(to, uppers, COLUMN);
  }
  for (let row = n % 8; row < n; row += 8) {
    for (let to = sums, at = data + row * step; to < end; to += 16, at += 16) {
      const wholes = add(wholesOfFour(at, step), wholesOfFour(at + 4 * step, step));
      const uppers = add(uppersOfFour(at, step), uppersOfFour(at + 4 * step, step));
      v128.store(to, add(v128.load(to), wholes));
      v128.store(to, add(v128.load(to, COLUMN), uppers), COLUMN);
    }
  }
  for (let to = sums; to < end; to += 16)
    v128.store(to, lowerSums(v128.load(to), v128.load(to, COLUMN)));
  for (let at = sums, to = state; at < end; at += 2 * SIZE, to += 16) {
    const both = i32x4(wordAt(at), wordAt(at + COLUMN), 0, 0);
    v128.store(to, f64x2.add(v128.load(to, COLUMN), f64x2.convert_low_i32x4_s(both)), COLUMN);
  }
}

function wordAt(at: usize): i32 {
  return SIZE === 1 ? <i32>load<u16>(at) : load<i32>(at);
}

/** It takes any number of rows: whole numbers need no pairwise order. */
export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  memory.fill(state + COLUMN, 0, lanes * 8 + 8);
  for (let row: usize = 0; row < n; row += 256)
    addRows(data + row * step, lanes, min<usize>(n - row, 256), step, state);
  for (let lane: usize = 0; lane < lanes; lane++)
    report(state, lane, n, get(state, 1, lane) - <f64>BIAS * <f64>n);
}
