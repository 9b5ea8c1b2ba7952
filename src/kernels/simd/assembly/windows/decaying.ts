// The twin of `Decaying` in kernels/windows/decaying.ts, which scan.ts drives.
import { SKIP, STATISTIC } from '../variant';
import { halves, present, zero } from '../vector';
import { storeHalves } from './tile';

const DECAYING_SPREAD = 4;

/** `a` for the lanes that have a value, and else `b`. */
function ifPresent(values: v128, a: v128, b: v128): v128 {
  return SKIP ? v128.bitselect(a, b, present(values)) : a;
}

/** Returns all ones for a lane that has met an infinity, or overflowed. */
export function advanceDecaying(
  data: usize,
  step: usize,
  apart: usize,
  out: usize,
  outStep: usize,
  outApart: usize,
  state: usize,
  n: usize,
  decay: v128,
  fresh: v128,
  adjusts: bool,
  biased: bool,
  root: bool,
): v128 {
  const ones = f64x2.splat(1);
  const infinities = f64x2.splat(Infinity);
  let latest = v128.load(state);
  let lag = v128.load(state, 16);
  let weight = v128.load(state, 32);
  let seen = v128.load(state, 48);
  let variance = v128.load(state, 64);
  let freedom = v128.load(state, 80);
  let overflows = zero();
  do {
    const values = halves(data, apart);
    const value = ifPresent(values, values, latest);
    const faded = f64x2.mul(weight, decay);
    const sum = f64x2.add(faded, v128.and(fresh, present(values)));
    const kept = ifPresent(values, f64x2.div(faded, sum), ones);
    const gap = f64x2.add(lag, f64x2.sub(latest, value));
    weight = adjusts ? sum : ifPresent(values, ones, sum);
    lag = f64x2.mul(gap, kept);
    latest = value;
    overflows = v128.or(overflows, f64x2.eq(f64x2.abs(gap), infinities));
    let result = f64x2.add(latest, lag);
    if (STATISTIC === DECAYING_SPREAD) {
      const share = v128.and(f64x2.div(fresh, sum), present(values));
      variance = f64x2.add(f64x2.mul(kept, variance), f64x2.mul(lag, f64x2.mul(share, gap)));
      freedom = f64x2.mul(kept, f64x2.add(f64x2.mul(kept, freedom), f64x2.add(share, share)));
      overflows = v128.or(overflows, f64x2.eq(variance, infinities));
      result = biased ? variance : f64x2.div(variance, freedom);
      if (root) result = f64x2.sqrt(result);
    }
    if (SKIP) {
      seen = v128.or(seen, present(values));
      result = v128.or(result, v128.not(seen));
    }
    storeHalves(out, outApart, result);
    data += step;
    out += outStep;
  } while (--n > 0);
  v128.store(state, latest);
  v128.store(state, lag, 16);
  v128.store(state, weight, 32);
  if (SKIP) v128.store(state, seen, 48);
  if (STATISTIC === DECAYING_SPREAD) {
    v128.store(state, variance, 64);
    v128.store(state, freedom, 80);
  }
  return overflows;
}
