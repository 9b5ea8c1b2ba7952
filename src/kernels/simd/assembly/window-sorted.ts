// A quantile of whole, narrow windows of finite values. The window is kept sorted, and one pass
// without branches takes a value out and puts another in. As in window.ts, the two lanes of a vector
// work through the two halves of the results.
import { halves } from './vector';

/** What is left at a place once `leaving` has gone: from it on, all move down. */
function remaining(value: v128, next: v128, leaving: v128): v128 {
  return v128.bitselect(value, next, f64x2.lt(value, leaving));
}

/** Four places a turn; those past the window hold infinity. From `entering` on, all move up again. */
function replace(sorted: usize, window: usize, leaving: v128, entering: v128): void {
  let before = f64x2.splat(-Infinity);
  for (const end = sorted + window * 16; sorted < end; sorted += 64) {
    const second = v128.load(sorted, 16);
    const third = v128.load(sorted, 32);
    const fourth = v128.load(sorted, 48);
    const a = remaining(v128.load(sorted), second, leaving);
    const b = remaining(second, third, leaving);
    const c = remaining(third, fourth, leaving);
    const d = remaining(fourth, v128.load(sorted, 64), leaving);
    v128.store(sorted, f64x2.pmax(before, f64x2.pmin(a, entering)));
    v128.store(sorted, f64x2.pmax(a, f64x2.pmin(b, entering)), 16);
    v128.store(sorted, f64x2.pmax(b, f64x2.pmin(c, entering)), 32);
    v128.store(sorted, f64x2.pmax(c, f64x2.pmin(d, entering)), 48);
    before = d;
  }
}

/** The twin of `interpolate` in ../../quantile.ts, for values whose sum and difference are finite. */
function interpolate(low: v128, high: v128, fraction: f64): v128 {
  if (fraction === 0) return f64x2.add(low, f64x2.splat(0));
  const gap = f64x2.sub(high, low);
  const middle = f64x2.add(f64x2.mul(f64x2.add(low, high), f64x2.splat(0.5)), f64x2.splat(0));
  if (fraction === 0.5) return middle;
  if (fraction < 0.5)
    return f64x2.pmin(middle, f64x2.add(low, f64x2.mul(gap, f64x2.splat(fraction))));
  return f64x2.pmax(middle, f64x2.sub(high, f64x2.mul(gap, f64x2.splat(1 - fraction))));
}

/** Writes the value at the sorted `position` of `count` windows. False if the slider has to do them. */
export function windows(
  data: usize,
  count: usize,
  window: usize,
  out: usize,
  sorted: usize,
  position: f64,
): bool {
  const half = (count + 1) >> 1;
  const apart = (count - half) * 8;
  const rank = sorted + <usize>position * 16;
  const infinity = f64x2.splat(Infinity);
  let probe = f64x2.splat(0);
  for (let i: usize = 0; i < window + 4; i++) v128.store(sorted + i * 16, infinity);
  for (let i: usize = 0; i < half + window - 1; i++, data += 8) {
    const entering = halves(data, apart);
    probe = f64x2.add(probe, f64x2.abs(f64x2.add(entering, entering)));
    replace(sorted, window, i < window ? infinity : halves(data - window * 8, apart), entering);
    if (i + 1 < window) continue;
    const result = interpolate(v128.load(rank), v128.load(rank, 16), position - floor(position));
    v128.store64_lane(out, result, 0);
    v128.store64_lane(out + apart, result, 1);
    out += 8;
  }
  return isFinite(f64x2.extract_lane(probe, 0) + f64x2.extract_lane(probe, 1));
}
