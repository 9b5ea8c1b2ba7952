// @binaries movingQuantile: float64
// A quantile of whole windows of finite values, by the network of kernels/windows/network.ts. A slot is four
// vectors, whose eight halves take a batch of consecutive windows each.
import { halves, total, zero } from '../vector';
import { storeHalves, Tile } from './tile';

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
 * Returns false if the slider has to do the tile instead. Its `work` is the program: the size of a
 * batch, the number of exchanges, then their slots and those of the outputs, in bytes. The slots follow.
 */
export function run(tile: Tile, fraction: f64): bool {
  const program = tile.work;
  const batch = load<usize>(program);
  if (tile.count < batch || tile.length !== tile.count + tile.window - 1) return false;
  const outputs = program + 8 + load<usize>(program, 4) * 16;
  // The first slot holds the addresses of the values and the results of eight batches.
  const addresses = (outputs + batch * 8 + SLOT - 1) & ~(SLOT - 1);
  const slots = addresses + SLOT;
  const inputsEnd = slots + (tile.window + batch - 1) * SLOT;
  const step = tile.step;
  const resultStep = tile.resultStep;
  const lastFirst = tile.count - batch;
  for (let first: usize = 0, isDone = false; !isDone; ) {
    // The last batch of a lane overlaps the one before, and the last of all fills the halves that are left.
    for (let at = addresses; at < slots; at += 8) {
      store<usize>(at, tile.values + first * step);
      store<usize>(at, tile.results + first * resultStep, 4);
      if (first < lastFirst) {
        first = min(first + batch, lastFirst);
      } else if (tile.lanes > 1) {
        tile.lanes--;
        tile.values += tile.laneStep;
        tile.results += tile.resultLaneStep;
        first = 0;
      } else {
        isDone = true;
      }
    }
    let magnitude = zero();
    for (let vector: usize = 0; vector < SLOT; vector += 16) {
      let at = load<usize>(addresses + vector);
      const apart = load<usize>(addresses + vector, 8) - at;
      for (let to = slots + vector; to < inputsEnd; to += SLOT, at += step) {
        const values = halves(at, apart);
        magnitude = f64x2.add(magnitude, f64x2.abs(values));
        v128.store(to, values);
      }
    }
    if (!isFinite(2 * total(magnitude))) return false;
    for (let at = program + 8; at < outputs; at += 16) exchange(at, slots);
    for (let vector: usize = 0; vector < SLOT; vector += 16) {
      const from = slots + vector;
      let to = load<usize>(addresses + vector, 4);
      const apart = load<usize>(addresses + vector, 12) - to;
      for (let output = outputs; output < outputs + batch * 8; output += 8, to += resultStep) {
        const low = v128.load(from + load<usize>(output));
        const high = v128.load(from + load<usize>(output, 4));
        storeHalves(to, apart, interpolate(low, high, fraction));
      }
    }
  }
  return true;
}
