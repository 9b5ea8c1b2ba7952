// @binaries bins: float64
// The twin of kernels/bins/binner.ts. The slot of a value is the number of edges up to it.

/** Adding this leaves a small number, rounded, in the low bits. */
const SHIFT: f64 = 4503599627370496;

/** The slots of a pair, less one. Only the nearest edge has to be compared with. */
function nearPair(at: usize, edges: usize, low: v128, scale: v128, top: v128): v128 {
  const values = v128.load(at);
  const place = f64x2.pmin(top, f64x2.mul(f64x2.sub(values, low), scale));
  const nearest = f64x2.add(f64x2.pmax(place, f64x2.splat(0)), f64x2.splat(SHIFT));
  const first = v128.load64_zero(edges + <usize>i32x4.extract_lane(nearest, 0) * 8);
  const both = v128.load64_lane(edges + <usize>i32x4.extract_lane(nearest, 2) * 8, first, 1);
  return i32x4.add(nearest, f64x2.lt(values, both));
}

/** For edges that are `1 / scale` apart, near enough. It goes on to a multiple of four values. */
export function locateEven(
  at: usize,
  n: usize,
  edges: usize,
  count: usize,
  slots: usize,
  scale: f64,
): void {
  const low = v128.load64_splat(edges);
  const scales = f64x2.splat(scale);
  const top = f64x2.splat(<f64>(count - 1));
  for (const end = at + n * 8; at < end; at += 32, slots += 16) {
    const first = nearPair(at, edges, low, scales, top);
    const second = nearPair(at + 16, edges, low, scales, top);
    v128.store(slots, i32x4.add(v128.shuffle<i32>(first, second, 0, 2, 4, 6), i32x4.splat(1)));
  }
}

/** A binary search that takes each step for all the values, so that none waits for another. */
export function locate(at: usize, n: usize, edges: usize, count: usize, slots: usize): void {
  for (let i: usize = 0; i < n; i += 4) v128.store(slots + i * 4, i32x4.splat(0));
  for (let left = count + 1; left > 1; left -= left >> 1) {
    const half = left >> 1;
    const probes = edges + (half - 1) * 8;
    for (let i: usize = 0; i < n; i++) {
      const slot = load<usize>(slots + i * 4);
      const passes = <usize>(load<f64>(probes + slot * 8) <= load<f64>(at + i * 8));
      store<usize>(slots + i * 4, slot + passes * half);
    }
  }
  for (let i: usize = 0; i < n; i++)
    if (isNaN<f64>(load<f64>(at + i * 8))) store<usize>(slots + i * 4, count);
}

function increment(totals: usize, slot: i32): void {
  const at = totals + <usize>slot * 8;
  store<u64>(at, load<u64>(at) + 1);
}

function incrementFour(totals: usize, slots: v128): void {
  increment(totals, i32x4.extract_lane(slots, 0));
  increment(totals, i32x4.extract_lane(slots, 1));
  increment(totals, i32x4.extract_lane(slots, 2));
  increment(totals, i32x4.extract_lane(slots, 3));
}

/**
 * It counts in integers, for which the next value in the same bin has less long to wait. Slots are read
 * eight at a time, since a load may have to wait for the address of each store before it.
 */
export function tally(slots: usize, n: usize, totals: usize): void {
  const end = slots + n * 4;
  for (; slots + 32 <= end; slots += 32) {
    const first = v128.load(slots);
    const second = v128.load(slots, 16);
    incrementFour(totals, first);
    incrementFour(totals, second);
  }
  for (; slots < end; slots += 4) increment(totals, load<i32>(slots));
}

/** Turns `n` counts into float64. */
export function settle(totals: usize, n: usize): void {
  for (let at = totals; at < totals + n * 8; at += 8) store<f64>(at, <f64>load<i64>(at));
}

export function weigh(slots: usize, n: usize, totals: usize, weights: usize): void {
  for (let i: usize = 0; i < n; i++) {
    const at = totals + load<usize>(slots + i * 4) * 8;
    store<f64>(at, load<f64>(at) + load<f64>(weights + i * 8));
  }
}
