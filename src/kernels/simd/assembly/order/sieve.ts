// The twin of the sieve in kernels/order/sieve.ts.
import { total, zero } from '../vector';

/** How many values the last `sift` or `sumWithin` found below its range, and within it. */
let below: u32 = 0;
let within: u32 = 0;

export function countBelow(): u32 {
  return below;
}

export function countWithin(): u32 {
  return within;
}

function beyond(at: usize, bound: v128, above: bool): v128 {
  return above ? f64x2.lt(bound, v128.load(at)) : f64x2.lt(v128.load(at), bound);
}

/** Sixteen bits of a mask for each of eight values. */
function eightBeyond(at: usize, bound: v128, above: bool): v128 {
  return i16x8.narrow_i32x4_s(
    i16x8.narrow_i32x4_s(beyond(at, bound, above), beyond(at + 16, bound, above)),
    i16x8.narrow_i32x4_s(beyond(at + 32, bound, above), beyond(at + 48, bound, above)),
  );
}

/** A bit for each of 16 values that lies beyond the bound. */
function bitsBeyond(at: usize, bound: v128, above: bool): u64 {
  return <u64>(
    i8x16.bitmask(
      i8x16.narrow_i16x8_s(eightBeyond(at, bound, above), eightBeyond(at + 64, bound, above)),
    )
  );
}

/** Copies the value of the lowest bit, and gives the other bits. */
function copyLowest(bits: u64, at: usize, to: usize): u64 {
  store<u64>(to, load<u64>(at + <usize>ctz(bits) * 8));
  return bits & (bits - 1);
}

/**
 * Copies to `to` those of 64 values whose bits are set, and returns where they end. It copies six at a
 * time, needed or not, so that the processor mostly guesses the loop right.
 */
export function copyMarked(bits: u64, at: usize, to: usize): usize {
  const end = to + <usize>popcnt(bits) * 8;
  do {
    bits = copyLowest(copyLowest(copyLowest(bits, at, to), at, to + 8), at, to + 16);
    bits = copyLowest(copyLowest(copyLowest(bits, at, to + 24), at, to + 32), at, to + 40);
    to += 48;
  } while (to < end);
  return end;
}

/** The bits of the first `n` of 64 values; `n` is not 0. */
export function firstBits(n: usize): u64 {
  return <u64>-1 >> (64 - min<usize>(n, 64));
}

/** Copies to `to` those of `n` values that are NaN or from `low` to `high`. Returns how many. */
export function sift(at: usize, n: usize, low: f64, high: f64, to: usize): usize {
  const start = to;
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  let count: u64 = 0;
  for (let done: usize = 0; done < n; done += 64, at += 512) {
    let belows: u64 = 0;
    let aboves: u64 = 0;
    let part: usize = 0;
    do {
      belows |= inline.always(bitsBeyond(at + part * 8, lows, false)) << part;
      aboves |= inline.always(bitsBeyond(at + part * 8, highs, true)) << part;
      part += 16;
    } while (part < 64);
    const valid = firstBits(n - done);
    count += popcnt(belows & valid);
    to = inline.always(copyMarked(~(belows | aboves) & valid, at, to));
  }
  below = <u32>count;
  return (to - start) >> 3;
}

function countOf(tallies: v128): u32 {
  return <u32>(i64x2.extract_lane(tallies, 0) + i64x2.extract_lane(tallies, 1));
}

/** The sum of those of `n` values, none NaN, that are from `low` to `high`, in runs of 128. */
export function sumWithin(at: usize, n: usize, low: f64, high: f64): f64 {
  const end = at + n * 8;
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  let fromLow = zero();
  let upToHigh = zero();
  let sums = zero();
  while (at + 32 <= end) {
    const stop = min(at + 1024, end - 24);
    let run = zero();
    do {
      const a = v128.load(at);
      const b = v128.load(at, 16);
      const aFromLow = f64x2.le(lows, a);
      const bFromLow = f64x2.le(lows, b);
      const aUpToHigh = f64x2.le(a, highs);
      const bUpToHigh = f64x2.le(b, highs);
      fromLow = i64x2.sub(fromLow, i64x2.add(aFromLow, bFromLow));
      upToHigh = i64x2.sub(upToHigh, i64x2.add(aUpToHigh, bUpToHigh));
      const aWithin = v128.and(a, v128.and(aFromLow, aUpToHigh));
      run = f64x2.add(run, f64x2.add(aWithin, v128.and(b, v128.and(bFromLow, bUpToHigh))));
      at += 32;
    } while (at < stop);
    sums = f64x2.add(sums, run);
  }
  let sum = total(sums);
  below = <u32>(n & ~3) - countOf(fromLow);
  within = countOf(upToHigh) - below;
  for (; at < end; at += 8) {
    const value = load<f64>(at);
    if (value < low) below++;
    if (value < low || value > high) continue;
    sum += value;
    within++;
  }
  return sum;
}

/** Overwrites the seven places after the values. */
export function hasNaN(at: usize, n: usize): bool {
  const end = at + n * 8;
  for (let i: usize = 0; i < 7; i++) store<f64>(end + i * 8, 0);
  let numbers = i64x2.splat(-1);
  for (; at < end; at += 64) {
    numbers = v128.and(numbers, v128.and(areNumbers(at), areNumbers(at + 32)));
  }
  return !i64x2.all_true(numbers);
}

function areNumbers(at: usize): v128 {
  return v128.and(
    f64x2.eq(v128.load(at), v128.load(at)),
    f64x2.eq(v128.load(at, 16), v128.load(at, 16)),
  );
}
