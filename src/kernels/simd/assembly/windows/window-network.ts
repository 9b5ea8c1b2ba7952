// @binaries movingQuantile: float64
// A quantile of whole windows of finite values, by the network of kernels/windows/network.ts. A slot is four
// vectors, whose eight lanes take eight consecutive tiles.
import { halves, total, zero } from '../vector';

const SLOT: usize = 64;

/** The twin of `interpolate` in kernels/order/quantile.ts, for values whose sum and difference are finite. */
function interpolate(low: v128, high: v128, fraction: f64): v128 {
  if (fraction === 0) return f64x2.add(low, f64x2.splat(0));
  const gap = f64x2.sub(high, low);
  const middle = f64x2.add(f64x2.mul(f64x2.add(low, high), f64x2.splat(0.5)), f64x2.splat(0));
  if (fraction === 0.5) return middle;
  if (fraction < 0.5)
    return f64x2.pmin(middle, f64x2.add(low, f64x2.mul(gap, f64x2.splat(fraction))));
  return f64x2.pmax(middle, f64x2.sub(high, f64x2.mul(gap, f64x2.splat(1 - fraction))));
}

/** Whether the doubles of the magnitudes of `n` values have a finite sum. */
function areModest(at: usize, n: usize): bool {
  let sum = zero();
  for (const last = at + (n - 1) * 8; at <= last; at += 16) {
    sum = f64x2.add(sum, f64x2.abs(halves(at, min<usize>(8, last - at))));
  }
  return isFinite(2 * total(sum));
}

function exchange(step: usize, slots: usize): void {
  const first = slots + load<usize>(step);
  const second = slots + load<usize>(step, 4);
  const smaller = slots + load<usize>(step, 8);
  const larger = slots + load<usize>(step, 12);
  exchangeVector(first, second, smaller, larger, 0);
  exchangeVector(first, second, smaller, larger, 16);
  exchangeVector(first, second, smaller, larger, 32);
  exchangeVector(first, second, smaller, larger, 48);
}

function exchangeVector(
  first: usize,
  second: usize,
  smaller: usize,
  larger: usize,
  at: usize,
): void {
  const a = v128.load(first + at);
  const b = v128.load(second + at);
  v128.store(smaller + at, f64x2.pmin(a, b));
  v128.store(larger + at, f64x2.pmax(a, b));
}

/**
 * Writes the results of `count` windows, and goes on to the end of eight tiles. Returns false if the
 * slider has to do them. `program` holds the tile, the number of exchanges, then their slots and those
 * of the outputs, in bytes. The slots follow it.
 */
export function windows(
  data: usize,
  count: usize,
  window: usize,
  out: usize,
  program: usize,
  fraction: f64,
): bool {
  if (!areModest(data, count + window - 1)) return false;
  const tile = load<usize>(program);
  const apart = tile * 8;
  const outputs = program + 8 + load<usize>(program, 4) * 16;
  const slots = (outputs + tile * 8 + SLOT - 1) & ~(SLOT - 1);
  for (const end = out + count * 8; out < end; out += 8 * apart, data += 8 * apart) {
    for (let pair: usize = 0; pair < 4; pair++) {
      let at = data + 2 * pair * apart;
      const stop = slots + (window + tile - 1) * SLOT;
      for (let to = slots + pair * 16; to < stop; to += SLOT, at += 8)
        v128.store(to, halves(at, apart));
    }
    for (let step = program + 8; step < outputs; step += 16) exchange(step, slots);
    for (let pair: usize = 0; pair < 4; pair++) {
      const from = slots + pair * 16;
      let to = out + 2 * pair * apart;
      for (let output = outputs; output < outputs + tile * 8; output += 8, to += 8) {
        const low = v128.load(from + load<usize>(output));
        const result = interpolate(low, v128.load(from + load<usize>(output, 4)), fraction);
        v128.store64_lane(to, result, 0);
        v128.store64_lane(to + apart, result, 1);
      }
    }
  }
  return true;
}
