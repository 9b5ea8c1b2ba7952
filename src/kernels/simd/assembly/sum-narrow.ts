// The sum of 8- and 16-bit integers, in integer accumulators, which take 8 or 16 elements an
// instruction. A block is short enough that they cannot overflow. Fields as in sum.ts.
import { COLUMN, put, SHRINK } from './state';
import { T } from './variant';
import { element, extended, SIZE, vector, zero } from './vector';

function report(state: usize, lane: usize, n: usize, sum: f64): void {
  put(state, 0, lane, <f64>n);
  put(state, 1, lane, sum);
  put(state, 2, lane, sum * SHRINK);
}

/** Adds vectors whose lanes have twice the width of an element. */
function add(a: v128, b: v128): v128 {
  return SIZE === 1 ? i16x8.add(a, b) : i32x4.add(a, b);
}

function neighbours(at: usize): v128 {
  return v128.extadd_pairwise<T>(vector(at));
}

function to32Bits(sums: v128): v128 {
  return SIZE === 1 ? i32x4.extadd_pairwise_i16x8_s(sums) : sums;
}

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++, data += step) {
    const end = data + n * SIZE;
    let at = data;
    let sums = zero();
    for (; at + 64 <= end; at += 64) {
      const low = add(neighbours(at), neighbours(at + 16));
      sums = i32x4.add(sums, to32Bits(add(low, add(neighbours(at + 32), neighbours(at + 48)))));
    }
    for (; at + 16 <= end; at += 16) sums = i32x4.add(sums, to32Bits(neighbours(at)));
    const halves = i64x2.add(i64x2.extend_low_i32x4_s(sums), i64x2.extend_high_i32x4_s(sums));
    let sum = i64x2.extract_lane(halves, 0) + i64x2.extract_lane(halves, 1);
    for (; at < end; at += SIZE) sum += <i64>element(at);
    report(state, lane, n, <f64>sum);
  }
}

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  const sums = state + 3 * COLUMN;
  const end = sums + lanes * 2 * SIZE;
  memory.fill(sums, 0, end - sums);
  for (let row: usize = 0; row < n; ) {
    let at = data + row * step;
    if (row + 4 <= n) {
      for (let to = sums; to < end; to += 16, at += 8) {
        const upper = add(extended(at), extended(at + step));
        const lower = add(extended(at + 2 * step), extended(at + 3 * step));
        v128.store(to, add(v128.load(to), add(upper, lower)));
      }
      row += 4;
    } else {
      for (let to = sums; to < end; to += 16, at += 8)
        v128.store(to, add(v128.load(to), extended(at)));
      row++;
    }
  }
  for (let lane: usize = 0; lane < lanes; lane++) {
    const at = sums + lane * 2 * SIZE;
    const sum =
      SIZE === 2 ? load<i32>(at) : isSigned<T>() ? <i32>load<i16>(at) : <i32>load<u16>(at);
    report(state, lane, n, <f64>sum);
  }
}
