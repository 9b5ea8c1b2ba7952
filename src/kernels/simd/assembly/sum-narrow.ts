// The sum of 8- and 16-bit integers. Fields as in sum.ts.
//
// Two neighbours make a word of twice their width. The loops add up whole words, wrapping round,
// and apart from them the upper halves; the sum of the lower halves is the difference. That is three
// instructions for 16 bytes. Signed elements are made unsigned by flipping their top bit.
import { COLUMN, put, SHRINK } from './state';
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

export function along(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++, data += step) {
    const end = data + n * SIZE;
    let at = data;
    let sum: f64 = 0;
    while (at + 32 <= end) {
      // No more than 128 vectors at a time, so that two sums of bytes still fit 16 bits.
      const bytes = min<usize>((end - at) & ~31, 2048);
      let wholes = zero();
      let uppers = zero();
      for (const stop = at + bytes; at < stop; at += 32) {
        const a = words(at);
        const b = words(at + 16);
        wholes = add(wholes, add(a, b));
        uppers = add(uppers, add(upper(a), upper(b)));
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

export function across(data: usize, lanes: usize, n: usize, step: usize, state: usize): void {
  // Two working columns: the sums of the whole words, then of the lower halves; and of the upper.
  const sums = state + 3 * COLUMN;
  const end = sums + lanes * SIZE;
  memory.fill(sums, 0, lanes * SIZE + 16);
  memory.fill(sums + COLUMN, 0, lanes * SIZE + 16);
  for (let row: usize = 0; row < n; ) {
    let at = data + row * step;
    if (row + 4 <= n) {
      for (let to = sums; to < end; to += 16, at += 16) {
        const a = words(at);
        const b = words(at + step);
        const c = words(at + 2 * step);
        const d = words(at + 3 * step);
        v128.store(to, add(v128.load(to), add(add(a, b), add(c, d))));
        v128.store(
          to,
          add(v128.load(to, COLUMN), add(add(upper(a), upper(b)), add(upper(c), upper(d)))),
          COLUMN,
        );
      }
      row += 4;
    } else {
      for (let to = sums; to < end; to += 16, at += 16) {
        const a = words(at);
        v128.store(to, add(v128.load(to), a));
        v128.store(to, add(v128.load(to, COLUMN), upper(a)), COLUMN);
      }
      row++;
    }
  }
  for (let to = sums; to < end; to += 16)
    v128.store(to, lowerSums(v128.load(to), v128.load(to, COLUMN)));
  for (let lane: usize = 0; lane < lanes; lane++) {
    const at = sums + (lane & 1) * COLUMN + (lane & ~1) * SIZE;
    report(
      state,
      lane,
      n,
      <f64>((SIZE === 1 ? <i32>load<u16>(at) : load<i32>(at)) - BIAS * <i32>n),
    );
  }
}
