// @binaries scan: float64 skips
// The twin of `RunningSum` in kernels/windows/scan.ts, for whole runs.

import { SKIP } from '../variant';
import { present, total, zero } from '../vector';

const RUN: usize = 256;
/** 2^969. */
const HUGE: f64 = 4.9896007738368e291;

function upper(values: v128): v128 {
  return v128.shuffle<f64>(values, values, 1, 1);
}

/** The first of a pair, and the sum of both. */
function prefixes(at: usize): v128 {
  const values = SKIP ? v128.and(v128.load(at), present(v128.load(at))) : v128.load(at);
  return f64x2.add(values, v128.shuffle<f64>(zero(), values, 0, 2));
}

/**
 * Sums `n` values into `out`, going on from the base and the start of a run at `state`. Four values
 * are added to each other first, which could overflow where the sum does not. So it stops before a
 * run with a sum that is not finite, or with a huge base, and returns how many values it has done.
 */
export function scan(data: usize, n: usize, out: usize, state: usize): usize {
  let base = load<f64>(state);
  let lost = load<f64>(state, 8);
  let done: usize = 0;
  for (; done < n && abs(base) < HUGE; done += RUN) {
    const bases = f64x2.splat(base);
    const end = data + RUN * 8;
    let run = f64x2.splat(lost);
    let probe = zero();
    do {
      const first = prefixes(data);
      const second = f64x2.add(upper(first), prefixes(data + 16));
      const early = f64x2.add(run, first);
      const late = f64x2.add(run, second);
      v128.store(out, f64x2.add(bases, early));
      v128.store(out, f64x2.add(bases, late), 16);
      probe = v128.or(probe, f64x2.mul(f64x2.mul(zero(), early), late));
      run = f64x2.add(run, upper(second));
      data += 32;
      out += 32;
    } while (data < end);
    const addend = f64x2.extract_lane(run, 0);
    const sum = base + addend;
    if (!isFinite(sum + total(probe))) break;
    const absorbed = sum - base;
    lost = base - (sum - absorbed) + (addend - absorbed);
    base = sum;
  }
  store<f64>(state, base);
  store<f64>(state, lost, 8);
  return done;
}
